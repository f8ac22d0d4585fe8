# The traces' pictures are PNG files.
TEST_PACKAGES += libpng

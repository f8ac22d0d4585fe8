/*
 * Bus timing in ns. Each figure is the stricter of the controller's datasheet and the
 * specifications of the modules that carry it.
 */
#include "check/timing.h"

enum { NONE = -1 };

struct row {
	enum model_symbol symbol;
	int ns[PART_COUNT]; /* SSD1306, SSD1309, SSD1322, SSD1362 */
};

/* clang-format off */
static const struct row limits_8080[] = {
	{T_CYCLE,       { 300,  300,  300,  300}},
	{T_AS,          {  10,   20,   10,   30}},
	{T_AH,          {   0,    0,    0,    0}},
	{T_DSW,         {  40,   40,   40,   40}},
	{T_DHW,         {   7,   15,    7,   40}},
	{T_DW,          {NONE,   70, NONE, NONE}},
	{T_ACC,         { 140,  140,  140,  180}},
	{T_DHR,         {  20,   20,   20,   20}},
	{T_OH,          {  70,   70,   70,   70}},
	{T_PWLR,        { 120,  120,  150,  150}},
	{T_PWLW,        {  60,   60,   60,   60}},
	{T_PWHR,        {  60,   60,   60,   60}},
	{T_PWHW,        {  60,   60,   60,   60}},
	{T_CS,          {   0,    0,    0,    0}},
	{T_CSH,         {   0,    0,    0,    0}},
	{T_CSF,         {  20,   20,   20,   20}},
};

/* Only the PROG1206W's specification has chip select times for this bus. */
static const struct row limits_6800[] = {
	{T_CYCLE,       { 300,  300,  300,  320}},
	{T_AS,          {   5,   20,   10,   25}},
	{T_AH,          {   0,    0,    0,    0}},
	{T_DSW,         {  40,   40,   40,   40}},
	{T_DHW,         {   7,   20,    7,   45}},
	{T_DW,          {NONE,   80, NONE, NONE}},
	{T_ACC,         { 140,  140,  140,  250}},
	{T_DHR,         {  20,   20,   20,   20}},
	{T_OH,          {  70,   70,   70,   70}},
	{T_PWCSL_READ,  { 120,  120,  120,  160}},
	{T_PWCSL_WRITE, {  60,   60,   60,   60}},
	{T_PWCSH,       {  60,   60,   60,   60}},
	{T_CS,          {NONE,    0, NONE, NONE}},
	{T_CSH,         {NONE,    0, NONE, NONE}},
	{T_CSF,         {NONE,   20, NONE, NONE}},
};

static const struct row limits_spi4[] = {
	{T_CYCLE,       { 100,  250,  100,  100}},
	{T_AS,          {  15,  150,   15,   15}},
	{T_AH,          {  15,  150,   15,   40}},
	{T_DSW,         {  15,   50,   15,   15}},
	{T_DHW,         {  15,   15,   15,   30}},
	{T_DW,          {NONE,   55, NONE, NONE}},
	{T_CSS,         {  20,  120,   20,   20}},
	{T_CSH,         {  10,   60,   10,   10}},
	{T_CLKL,        {  20,  100,   20,   25}},
	{T_CLKH,        {  20,  100,   20,   20}},
};

/* The PROG1206W cannot be strapped for this bus, so the SSD1309's figures are its own. */
static const struct row limits_spi3[] = {
	{T_CYCLE,       { 100,  100,  100,  100}},
	{T_DSW,         {  15,   15,   15,   15}},
	{T_DHW,         {  15,   15,   15,   30}},
	{T_DW,          {NONE,   55, NONE, NONE}},
	{T_CSS,         {  20,   20,   20,   20}},
	{T_CSH,         {  10,   50,   10,   45}},
	{T_CLKL,        {  20,   50,   20,   25}},
	{T_CLKH,        {  20,   50,   20,   35}},
};

/* The datasheets give no clock low and high times; these are I2C fast mode's. */
static const struct row limits_i2c[] = {
	{T_CYCLE,       {2500, 2500, NONE, 2500}},
	{T_HSTART,      { 600,  600, NONE,  600}},
	{T_SSTART,      { 600,  600, NONE,  600}},
	{T_SSTOP,       { 600,  600, NONE,  600}},
	{T_SD,          { 100,  100, NONE,  100}},
	{T_HD,          { 300,  300, NONE,  300}},
	{T_IDLE,        {1300, 1300, NONE, 1300}},
	{T_CLKL,        {1300, 1300, NONE, 1300}},
	{T_CLKH,        { 600,  600, NONE,  600}},
};
/* clang-format on */

int model_limit_ns(enum model_part part, enum oledrig_bus bus, enum model_symbol symbol)
{
	static const struct {
		const struct row *rows;
		size_t count;
	} tables[OLEDRIG_BUS_COUNT] = {
		[OLEDRIG_BUS_8080] = {limits_8080, COUNT_OF(limits_8080)},
		[OLEDRIG_BUS_6800] = {limits_6800, COUNT_OF(limits_6800)},
		[OLEDRIG_BUS_SPI4] = {limits_spi4, COUNT_OF(limits_spi4)},
		[OLEDRIG_BUS_SPI3] = {limits_spi3, COUNT_OF(limits_spi3)},
		[OLEDRIG_BUS_I2C] = {limits_i2c, COUNT_OF(limits_i2c)},
	};

	/* The longest that the part may take is the least that the host must wait. */
	if (symbol == T_OH_WAIT)
		symbol = T_OH;

	for (size_t i = 0; i < tables[bus].count; i++)
		if (tables[bus].rows[i].symbol == symbol)
			return tables[bus].rows[i].ns[part];
	return NONE;
}

`default_nettype none

// A LUT as one look-up. Yosys's model of it is 15 multiplexers, which take far longer to compile.
module SB_LUT4 #(
    parameter [15:0] LUT_INIT = 0
) (
    input  wire I0, I1, I2, I3,
    output wire O
);
  \$lut #(.WIDTH(4), .LUT(LUT_INIT)) _TECHMAP_REPLACE_ (.A({I3, I2, I1, I0}), .Y(O));
endmodule

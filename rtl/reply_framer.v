`default_nettype none

// Sends STATUS, REPORT and DATA frames. A byte is ready four cycles after the last was taken.
module reply_framer (
    input wire clk_i,

    input wire want_status_i,
    input wire want_report_i,

    output reg        table_rewind_o = 0,
    output reg        table_next_o = 0,
    input  wire [7:0] table_byte_i,

    input  wire       data_due_i,
    input  wire [7:0] data_length_i,
    output reg        sending_data_o = 0,
    input  wire [7:0] data_i,
    output reg        data_pop_o = 0,

    output reg        tx_valid_o = 0,
    output reg  [7:0] tx_data_o = 0,
    input  wire       tx_take_i,
    output reg        tx_flush_o = 0
);
  localparam [7:0] STATUS = 8'hB1, REPORT = 8'hB2, DATA = 8'hB3;
  localparam [7:0] STATUS_LENGTH = 5, REPORT_LENGTH = 66;
  // Bits of `step`, one for each cycle of a byte.
  localparam FETCH = 0, MEASURE = 1, LOAD = 2, ADVANCE = 3;

  reg reply_wanted = 0, report_wanted = 0, flush_owed = 0;
  reg data_first = 0;  // so that a flood of requests cannot hold the data back
  reg sending = 0, is_report = 0;

  reg [3:0] step = 0;
  reg in_kind = 0, in_length = 0, in_payload = 0;
  reg [3:0] trailer = 0;
  reg [7:0] left = 0;
  reg payload_ends = 0;
  reg [7:0] framing = 0;  // the byte, if it is not payload

  wire [7:0] crc_low;
  wire unused_crc_matched;
  crc32 crc (
      .clk_i(clk_i),
      .start_i(table_rewind_o),
      .feed_i(step[ADVANCE]),
      .byte_i(tx_data_o ^ {8{!in_kind && !in_length && !in_payload}}),
      .low_o(crc_low),
      .matched_o(unused_crc_matched)
  );

  always @(posedge clk_i) begin : stages
    reg more;

    {table_rewind_o, table_next_o, data_pop_o, tx_flush_o} <= 0;

    if (sending) begin
      step <= step << 1;

      if (tx_take_i) begin
        more = in_length || in_payload || trailer != 0;
        {tx_valid_o, step[FETCH], sending} <= {1'b0, more, more};
        table_next_o <= in_payload && !sending_data_o;
      end

      if (step[LOAD]) begin
        tx_data_o <= !in_payload ? framing : sending_data_o ? data_i : table_byte_i;
        tx_valid_o <= 1;
        data_pop_o <= in_payload && sending_data_o;
      end

      if (step[MEASURE]) begin
        if (in_kind) framing <= sending_data_o ? DATA : is_report ? REPORT : STATUS;
        else framing <= in_length ? left : ~crc_low;
        payload_ends <= in_payload && left == 1;
      end

      if (step[ADVANCE]) begin
        if (in_payload) left <= left - 1'b1;
        trailer <= {trailer[2:0], payload_ends};
        in_payload <= in_length || in_payload && !payload_ends;
        in_length <= in_kind;
        in_kind <= 0;
      end

      if (table_rewind_o) begin
        {in_kind, step[FETCH], data_first} <= {2'b11, !sending_data_o};
        if (!sending_data_o) begin
          left <= is_report ? REPORT_LENGTH : STATUS_LENGTH;
          {flush_owed, reply_wanted} <= {1'b1, report_wanted && !is_report};
          if (is_report) report_wanted <= 0;
        end
      end
    end else begin
      sending_data_o <= data_due_i && (data_first || !reply_wanted);
      is_report <= report_wanted;
      left <= data_length_i;
      if (reply_wanted || data_due_i) {sending, table_rewind_o} <= 2'b11;
      else if (flush_owed) {tx_flush_o, flush_owed} <= 2'b10;
    end

    if (want_status_i || want_report_i) reply_wanted <= 1;
    if (want_report_i) report_wanted <= 1;
  end
endmodule

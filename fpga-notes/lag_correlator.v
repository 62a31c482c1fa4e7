// The codeless receiver's only stage at the sample rate: L1 times L2 at every lag, summed into dumps.
// README.md gives the word widths, the resources and the order of the output words.
`default_nettype none

module lag_correlator #(
  parameter SAMPLE_BITS  = 2,    // of each I and Q input, 1 to 8
  parameter FIRST_LAG    = -8,   // in samples; positive means that L2 is later
  parameter LAGS         = 20,   // the last lag, FIRST_LAG + LAGS - 1, must be 0 or more
  parameter DUMP_SAMPLES = 256,  // a dump must last at least one clock for each of its words
  parameter SHIFT        = 2,    // low bits of each sum that are carried into the next dump rather than sent
  parameter WORD_BITS    = 8     // 8 or 16
) (
  input  wire                   clk,
  input  wire                   reset,      // synchronous
  input  wire                   in_valid,
  input  wire [SAMPLE_BITS-1:0] i1, q1,     // two's complement codes v, standing for 2v + 1; both bands at zero IF
  input  wire [SAMPLE_BITS-1:0] i2, q2,
  output reg                    out_valid,
  output reg  [WORD_BITS-1:0]   out_word
);
  localparam LAST_LAG     = FIRST_LAG + LAGS - 1;
  localparam LEVEL_BITS   = SAMPLE_BITS + 1;
  localparam SUMS         = 4 + 4 * LAGS;
  localparam NUMBER_WORDS = 32 / WORD_BITS;
  localparam WORDS        = NUMBER_WORDS + SUMS;
  // A product is under 4^SAMPLE_BITS in size, so with SHIFT no more than log2(DUMP_SAMPLES) + SAMPLE_BITS no sum can overflow.
  localparam SUM_BITS     = 2 * SAMPLE_BITS + $clog2(DUMP_SAMPLES) + 1;
  localparam HELD_BITS    = SUM_BITS - SHIFT;

  // Delay lines, newest sample in the low bits. L1 waits for the L2 sample of the last lag.
  reg [(LAST_LAG+1)*SAMPLE_BITS-1:0] line_i1, line_q1;
  reg [LAGS*SAMPLE_BITS-1:0]         line_i2, line_q2;
  reg [$clog2(LAST_LAG+2)-1:0]       filled;
  reg                                step;  // the lines hold a new sample to add

  always @(posedge clk) begin
    step <= in_valid && filled == LAST_LAG;
    if (in_valid) begin
      line_i1 <= {line_i1, i1};
      line_q1 <= {line_q1, q1};
      line_i2 <= {line_i2, i2};
      line_q2 <= {line_q2, q2};
      if (filled != LAST_LAG) filled <= filled + 1'b1;
    end
    if (reset) {line_i2, line_q2, filled, step} <= 0;
  end

  reg [$clog2(DUMP_SAMPLES)-1:0] count;
  reg                            first;  // the next sample starts a dump
  reg                            dump;   // the sums are whole
  wire                           last = count == DUMP_SAMPLES - 1;

  always @(posedge clk) begin
    dump <= step && last;
    if (step) begin
      count <= last ? 0 : count + 1'b1;
      first <= last;
    end
    if (reset) {count, first, dump} <= 0;
  end

  // Sums 0 to 3 are the totals of I1, Q1, I2 and Q2, from which the host removes DC. Then each lag has I1 I2, Q1 Q2, I1 Q2 and Q1 I2.
  // At a dump all move into a chain of registers, which shifts one out at each clock.
  reg  [$clog2(WORDS+1)-1:0] left;  // words still to send
  wire [HELD_BITS-1:0]       chain [0:SUMS];
  assign chain[SUMS] = 0;

  genvar s;
  generate
    for (s = 0; s < SUMS; s = s + 1) begin : sums
      localparam KIND = s % 4;
      localparam TAP  = LAGS - 1 - (s < 4 ? LAGS / 2 : s / 4 - 1);
      wire signed [LEVEL_BITS-1:0] a = {line_i1[LAST_LAG*SAMPLE_BITS +: SAMPLE_BITS], 1'b1};
      wire signed [LEVEL_BITS-1:0] b = {line_q1[LAST_LAG*SAMPLE_BITS +: SAMPLE_BITS], 1'b1};
      wire signed [LEVEL_BITS-1:0] c = {line_i2[TAP*SAMPLE_BITS +: SAMPLE_BITS], 1'b1};
      wire signed [LEVEL_BITS-1:0] d = {line_q2[TAP*SAMPLE_BITS +: SAMPLE_BITS], 1'b1};
      wire signed [2*SAMPLE_BITS:0] term =
        s < 4 ? (KIND == 0 ? a : KIND == 1 ? b : KIND == 2 ? c : d)
              : (KIND == 0 ? a * c : KIND == 1 ? b * d : KIND == 2 ? a * d : b * c);

      // Keeping the low bits, rather than rounding them off, leaves no bias that would look like a tone at 0 Hz.
      reg  signed [SUM_BITS-1:0]  sum;
      wire signed [SUM_BITS-1:0]  kept = first ? sum & ((1 << SHIFT) - 1) : sum;
      reg         [HELD_BITS-1:0] held;
      assign chain[s] = held;

      always @(posedge clk) begin
        if (reset) sum <= 0;
        else if (step) sum <= kept + term;
        if (dump) held <= sum[SUM_BITS-1:SHIFT];
        else if (left <= SUMS) held <= chain[s+1];
      end
    end
  endgenerate

  // A dump's number goes first, low word first, so that the host can tell when dumps are lost.
  localparam signed [31:0] MOST = (1 << (WORD_BITS - 1)) - 1;
  reg  [31:0]        number;
  wire signed [31:0] head = $signed(chain[0]);

  always @(posedge clk) begin
    out_valid <= left != 0;
    out_word  <= left > SUMS ? number >> (WORDS - left) * WORD_BITS : head > MOST ? MOST : head < ~MOST ? ~MOST : head;
    if (left == SUMS) number <= number + 1'b1;
    if (dump) left <= WORDS;
    else if (left != 0) left <= left - 1'b1;
    if (reset) {out_valid, left, number} <= 0;
  end
endmodule

`default_nettype wire

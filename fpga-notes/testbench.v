// Feeds lag_correlator from a file of codes (one byte each, in the order I1 Q1 I2 Q2) and writes its words, little-endian.
// Run with +samples=FILE +dumps=FILE. IDLE_PERCENT of the clocks carry no sample.
module testbench;
  parameter SAMPLE_BITS = 2, FIRST_LAG = -8, LAGS = 20, DUMP_SAMPLES = 256, SHIFT = 2, WORD_BITS = 8, IDLE_PERCENT = 0;

  reg                  clk = 0, reset = 1, in_valid = 0;
  reg  [31:0]          codes, next;
  wire                 out_valid;
  wire [WORD_BITS-1:0] out_word;
  reg  [8*1024-1:0]    path;
  integer              samples, dumps, n;

  lag_correlator #(SAMPLE_BITS, FIRST_LAG, LAGS, DUMP_SAMPLES, SHIFT, WORD_BITS) core (
    .clk(clk), .reset(reset), .in_valid(in_valid), .out_valid(out_valid), .out_word(out_word),
    .i1(codes[24 +: SAMPLE_BITS]), .q1(codes[16 +: SAMPLE_BITS]), .i2(codes[8 +: SAMPLE_BITS]), .q2(codes[0 +: SAMPLE_BITS]));

  always #1 clk = !clk;

  always @(posedge clk)
    if (!reset && out_valid) begin
      if (^out_word === 1'bx) $fatal(1, "an output word is undefined");
      for (n = 0; n < WORD_BITS; n = n + 8) $fwrite(dumps, "%c", out_word[n +: 8]);
    end

  initial begin
    if ($value$plusargs("samples=%s", path)) samples = $fopen(path, "rb");
    if ($value$plusargs("dumps=%s", path)) dumps = $fopen(path, "wb");
    @(negedge clk) reset = 0;
    while ($fread(next, samples) == 4) begin
      while ({$random} % 100 < IDLE_PERCENT) begin
        {in_valid, codes} = {1'b0, $random};
        @(negedge clk);
      end
      {in_valid, codes} = {1'b1, next};
      @(negedge clk);
    end
    in_valid = 0;
    repeat (4 * LAGS + 16) @(negedge clk);
    $fclose(dumps);
    $finish;
  end
endmodule

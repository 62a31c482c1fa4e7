namespace CodelessSdr.Signals;

/// <summary>How L2 was measured against L1.</summary>
public enum Technique
{
    /// <summary>P(Y) on both bands, from their product, with no code.</summary>
    Codeless,

    /// <summary>P(Y) on both bands, from their product after the public P code has been taken out.</summary>
    SemiCodeless,

    /// <summary>L2C against L1 C/A. These codes have other biases than P(Y).</summary>
    L2c,

    /// <summary>Any pair of open signals, of which <see cref="L2c"/> is one.</summary>
    OpenCodes,
}

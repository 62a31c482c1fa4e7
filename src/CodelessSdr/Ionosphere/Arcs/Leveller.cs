namespace CodelessSdr.Ionosphere.Arcs;

/// <summary>The weighted mean of code TEC less phase TEC along an arc, which is the constant that makes phase TEC absolute.</summary>
internal sealed class Leveller
{
    /// <summary>Multipath shows as scatter between the means of blocks this long, beyond what thermal noise explains.</summary>
    private const double BlockSeconds = 60;

    /// <summary>A step in the delay is judged against at least this much noise (8 ns), so that multipath does not look like one.</summary>
    private const double StepFloorTecu = 23, StepAlarm = 12;
    private const int MostPending = 4;

    private double weight, meanSeconds, mean, timeSquares, timeProducts;
    private double blockStart = double.NaN, blockWeight, blockTotal, blockChiSquare, stepUp, stepDown;
    private int blocks, count, pending;

    /// <summary>What this arc says of a drift: Σ w (t − t̄)² and Σ w (t − t̄)(y − ȳ), with the weights cut by any excess scatter.</summary>
    public (double Squares, double Products) DriftEvidence => (timeSquares / Excess, timeProducts / Excess);

    /// <summary>The observed variance over the thermal one, where it is significantly more.</summary>
    private double Excess => blocks == 0 ? 1 : Math.Max(1, blockChiSquare / (blocks + 2.5 * Math.Sqrt(2.0 * blocks)));

    /// <summary>The level in TECU at a time, and its variance.</summary>
    public (double Tecu, double Variance) At(double seconds, Drift drift)
    {
        double since = seconds - meanSeconds, doubt = drift.DoubtTecuPerSecond * since;
        return (mean + drift.TecuPerSecond * since, Excess / weight + doubt * doubt);
    }

    /// <summary>Adds an epoch, unless it completes the evidence that the delay has stepped; then it gives false.</summary>
    public bool TryAdd(double seconds, double codeLessPhase, double sigma, Drift drift)
    {
        double w = 1 / (sigma * sigma);
        if (count >= 2)
        {
            // Until a drift is known for all satellites, a steep one is this arc's own slope and not a step.
            double slope = timeProducts / timeSquares, slopeSigma = 1 / Math.Sqrt(timeSquares);
            bool steep = drift.TecuPerSecond == 0 && Math.Abs(slope) > 4 * slopeSigma;
            (double level, double variance) = At(seconds, steep ? new Drift(slope, slopeSigma) : drift);
            double residual = codeLessPhase - level;
            double surprise = residual / Math.Sqrt(Math.Max(sigma * sigma, StepFloorTecu * StepFloorTecu) + variance);
            stepUp = Math.Max(0, stepUp + surprise - 1);
            stepDown = Math.Max(0, stepDown - surprise - 1);
            if (Math.Max(stepUp, stepDown) > StepAlarm)
            {
                return false;
            }

            // What may be the start of a step stays out of the mean until the test has had time to decide.
            pending = Math.Abs(residual) > Math.Max(StepFloorTecu / 2, 5 * Math.Sqrt(sigma * sigma + variance)) ? pending + 1 : 0;
            if (pending is > 0 and <= MostPending)
            {
                return true;
            }
        }

        count++;
        double dt = seconds - meanSeconds, dy = codeLessPhase - mean;
        weight += w;
        meanSeconds += w / weight * dt;
        mean += w / weight * dy;
        timeSquares += w * dt * (seconds - meanSeconds);
        timeProducts += w * dt * (codeLessPhase - mean);
        AddToBlock(seconds, codeLessPhase - At(seconds, drift).Tecu, w);
        return true;
    }

    private void AddToBlock(double seconds, double residual, double w)
    {
        if (!(seconds - blockStart < BlockSeconds))
        {
            if (blockWeight > 0)
            {
                blockChiSquare += blockTotal * blockTotal / blockWeight;
                blocks++;
            }

            (blockStart, blockWeight, blockTotal) = (seconds, 0, 0);
        }

        blockWeight += w;
        blockTotal += w * residual;
    }
}

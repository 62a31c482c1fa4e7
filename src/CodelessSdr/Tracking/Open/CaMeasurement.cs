using CodelessSdr.Tracking.Codeless;

namespace CodelessSdr.Tracking.Open;

/// <summary>One satellite's L1 C/A signal at a frame's middle.</summary>
/// <param name="Prn">The satellite.</param>
/// <param name="Lock">A number that changes whenever the cycle count or the code count is in doubt.</param>
/// <param name="Carrier">The carrier, whose phase is good to a whole number of half cycles.</param>
/// <param name="CodePeriods">Code periods (milliseconds of satellite time) since some code start before the lock began.</param>
/// <param name="Cn0Hz">The carrier-to-noise density.</param>
internal readonly record struct CaMeasurement(int Prn, int Lock, NcoState Carrier, double CodePeriods, double Cn0Hz);

/// <summary>One navigation bit.</summary>
/// <param name="Lock">The lock that it was received under.</param>
/// <param name="EndPeriod">The code period count at its end.</param>
/// <param name="Value">True when the signal was opposite to the measured carrier.</param>
/// <param name="Intensity">The signal's power over the bit: narrow-band minus wide-band power, on any steady scale.</param>
internal readonly record struct NavigationBit(int Lock, long EndPeriod, bool Value, double Intensity);

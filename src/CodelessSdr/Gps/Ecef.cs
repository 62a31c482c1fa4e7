namespace CodelessSdr.Gps;

/// <summary>An Earth-centred, Earth-fixed WGS 84 vector, in metres.</summary>
internal readonly record struct Ecef(double X, double Y, double Z)
{
    public double Length => Math.Sqrt(Dot(this));

    public static Ecef operator +(Ecef a, Ecef b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Ecef operator -(Ecef a, Ecef b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Ecef operator *(Ecef a, double scale) => new(a.X * scale, a.Y * scale, a.Z * scale);

    public double Dot(Ecef other) => X * other.X + Y * other.Y + Z * other.Z;

    /// <summary>Where a point that is at rest in space lies after the Earth has turned for some seconds.</summary>
    public Ecef After(double seconds)
    {
        (double sin, double cos) = Math.SinCos(Ephemeris.EarthRotation * seconds);
        return new Ecef(X * cos + Y * sin, Y * cos - X * sin, Z);
    }
}

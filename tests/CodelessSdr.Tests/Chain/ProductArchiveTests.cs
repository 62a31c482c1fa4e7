using CodelessSdr.Chain;

namespace CodelessSdr.Tests.Chain;

public class ProductArchiveTests
{
    /// <summary>These are the names of files that the archives have published.</summary>
    [Test]
    public void A_day_has_the_names_of_its_time()
    {
        using IDisposable all = Assert.EnterMultipleScope();
        Assert.That(ProductArchive.GpsOrbits(new(2011, 3, 20)), Does.EndWith("/daily/2011/brdc/brdc0790.11n.Z"));
        Assert.That(ProductArchive.GpsOrbits(new(2024, 1, 10)), Does.EndWith("/brdc0100.24n.gz"));
        Assert.That(ProductArchive.AllOrbits(new(2016, 5, 25)), Does.EndWith("/rinex3/2016/brdm/brdm1460.16p.Z"));
        Assert.That(ProductArchive.AllOrbits(new(2024, 1, 10)), Does.EndWith("/BRDC00IGS_R_20240100000_01D_MN.rnx.gz"));
        Assert.That(ProductArchive.GpsBiases(new(2020, 10, 29)), Does.EndWith("/ionex/2020/303/codg3030.20i.Z"));
        Assert.That(ProductArchive.GpsBiases(new(2024, 2, 1)), Does.EndWith("/2024/032/COD0OPSFIN_20240320000_01D_01H_GIM.INX.gz"));
        Assert.That(ProductArchive.AllBiases(new(2019, 12, 1)), Does.EndWith("/CAS0MGXRAP_20193350000_01D_01D_DCB.BSX.gz"));
        Assert.That(ProductArchive.AllBiases(new(2024, 1, 10)), Does.EndWith("/bias/2024/CAS0OPSRAP_20240100000_01D_01D_DCB.BIA.gz"));
    }

    [Test]
    public void A_warning_names_the_file_for_the_day_that_lacks_it()
    {
        var station = new SyntheticStation();
        SyntheticStation twoDays = station with { Hours = 26, IntervalSeconds = 900 };
        Assert.That(TecRun.Of([station.Rinex()]).Warnings, Has.One.Contains("brdc1310.24n.gz"));
        Assert.That(TecRun.Of([twoDays.Rinex(), station.Sp3(quarters: 97)]).Warnings, Has.One.Contains("brdc1320.24n.gz"));
        Assert.That(TecRun.Of([station.Rinex(), station.Navigation()]).Warnings, Has.One.Contains("COD0OPSFIN_20241310000"));
    }
}

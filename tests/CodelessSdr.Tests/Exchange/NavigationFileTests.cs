using CodelessSdr.Exchange;
using CodelessSdr.Gps;
using CodelessSdr.Input;
using CodelessSdr.Signals;

namespace CodelessSdr.Tests.Exchange;

public class NavigationFileTests
{
    [TestCase("07590920.05n", 1.1180e-8)]
    [TestCase("14601736.18n", 0.4657e-8)]
    [TestCase("brdc3050.12n.gz", 0.1676e-7)]
    [TestCase("KMS300DNK_R_20221591000_01H_MN.rnx.gz", 1.024454832077e-8)]
    [TestCase("BRD400DLR_S_20261800000_01H_MN_trim.rnx", null)]
    [TestCase("HERT00GBR_R_20240920000_01D_GN.rnx.gz", null)]
    [TestCase("ab422100.18n.Z", null)]
    [TestCase("brdc2800.15n.Z", null)]
    [TestCase("cbw10010.21n.gz", null)]
    public void Every_orbit_of_an_awkward_file_is_at_the_height_of_GPS(string name, double? alpha0)
    {
        Orbits orbits = NavigationFile.Read(Needs.Shared($"data/rinex/oddities/{name}"), Assert.Fail);
        Assert.That(orbits.All.Where(orbit => orbit.Satellite.System == GnssSystem.Gps).Select(orbit => orbit.At(0).Position.Length),
            Is.Not.Empty.And.All.InRange(25.7e6, 27.4e6));
        Assert.That(orbits.All.Select(orbit => Math.Abs(orbit.Toe - orbit.Toc)), Is.All.LessThan(60));
        if (alpha0 is not null)
        {
            Assert.That(orbits.Klobuchar?.Alpha0, Is.EqualTo(alpha0));
        }
    }

    [Test]
    public void A_map_given_as_navigation_is_named()
    {
        string map = Needs.Shared("data/rinex/gras-2010-005/igsg0050.10i.gz");
        Assert.That(() => NavigationFile.Read(map), Throws.TypeOf<InputException>().With.Message.Contains("IONEX map"));
    }
}

using System.CommandLine;
using CodelessSdr.Cli.Stations;

namespace CodelessSdr.Cli.Logging;

/// <summary>`codeless log`: a station that runs unattended.</summary>
internal static class LogCommand
{
    public static Command Create()
    {
        var station = new Argument<string>("STATION") { Description = "The station file; see docs/logger.md." };
        var command = new Command("log", "Log TEC unattended from a radio, a recording or the simulator, with a status page.") { station };
        command.SetAction(parsed => Logger.Run(StationFile.Read(parsed.GetRequiredValue(station)), Shell.Stopping));
        return command;
    }
}

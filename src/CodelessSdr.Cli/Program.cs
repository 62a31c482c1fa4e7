using System.CommandLine;
using CodelessSdr.Cli;
using CodelessSdr.Cli.Bench;
using CodelessSdr.Cli.Capture;
using CodelessSdr.Cli.Demo;
using CodelessSdr.Cli.Inspection;
using CodelessSdr.Cli.Logging;
using CodelessSdr.Cli.Map;
using CodelessSdr.Cli.Processing;
using CodelessSdr.Cli.Simulate;
using CodelessSdr.Cli.Tec;

return Shell.Run(Commands(), args);

static RootCommand Commands() => new("Measures the ionosphere from GNSS samples of L1 with L2 or L5, without the P(Y) code.")
{
    DemoCommand.Create(),
    SimulateCommand.Create(),
    InspectCommand.Create(),
    ProcessCommand.Create(),
    CalibrateCommand.Create(),
    TecCommand.Create(),
    MapCommand.Create(),
    CaptureCommand.Create(),
    LogCommand.Create(),
    BenchCommand.Create(),
};

using System.Diagnostics;

namespace CodelessSdr.Tests.Support;

/// <summary>Runs programs as a user would, in a process of their own.</summary>
internal static class Command
{
    /// <summary>The codeless program that was built with these tests.</summary>
    public static string CodelessPath { get; } =
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "codeless.exe" : "codeless");

    public static Outcome Codeless(params string[] arguments) => Run(CodelessPath, arguments);

    public static Outcome Run(string program, params string[] arguments) => Run(new ProcessStartInfo(program, arguments));

    public static Outcome Run(ProcessStartInfo start)
    {
        using Process process = Start(start);
        return Finish(process);
    }

    public static Process Start(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        return Process.Start(start)!;
    }

    public static Outcome Finish(Process process)
    {
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(10)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{process.StartInfo.FileName} hangs.");
        }

        return new Outcome(process.ExitCode, output.Result, errors.Result);
    }
}

/// <summary>How a program ended and what it printed.</summary>
internal sealed record Outcome(int ExitCode, string Output, string Errors);

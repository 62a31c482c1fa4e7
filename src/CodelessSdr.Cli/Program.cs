using System.CommandLine;
using CodelessSdr.Cli;

var root = new RootCommand("Measures the ionosphere from GPS L1 and L2 samples, without the P(Y) code.")
{
};
return Shell.Run(root, args);

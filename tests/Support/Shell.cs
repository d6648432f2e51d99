using System.Diagnostics;

namespace PsOrleans.Tests;

/// <summary>Other programs, and the checkout's files.</summary>
internal static class Shell
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    /// <summary>Runs a program that must succeed, and gives what it printed.</summary>
    public static string Run(string program, params string[] arguments) => Run(new ProcessStartInfo(program, arguments));

    public static string Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, $"{start.FileName} ended with {process.ExitCode}: {errors.Result}{output}");
        return output;
    }

    /// <summary>Runs a built project of the folder examples.</summary>
    public static string RunExample(string name, params string[] arguments) =>
        Run("dotnet", [Built("examples", name), .. arguments]);

    /// <summary>The assembly of another project, which was built as this one was.</summary>
    public static string Built(string folder, string project)
    {
        var output = AppContext.BaseDirectory[AppContext.BaseDirectory.LastIndexOf("bin", StringComparison.Ordinal)..];
        return Path.Join(Root, folder, project, output, $"PsOrleans.{project}.dll");
    }

    /// <summary>Finds a program in these folders or on the PATH. Without it the test skips, but never in CI.</summary>
    public static string Need(string program, params IEnumerable<string> folders)
    {
        var path = folders.Concat(Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator))
            .Select(folder => Path.Join(folder, program))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null && Environment.GetEnvironmentVariable("CI") is null, $"{program} is not installed.");
        return path ?? throw new FileNotFoundException($"CI must install {program}.");
    }

    /// <summary>A page's fenced blocks of one language.</summary>
    public static string[] Blocks(string page, string language) =>
        [.. File.ReadAllText(Path.Join(Root, page)).Split($"```{language}\n").Skip(1).Select(block => block.Split("```")[0])];

    private static string FindRoot(string folder) =>
        File.Exists(Path.Join(folder, "PsOrleans.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}

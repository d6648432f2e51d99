using System.Diagnostics;
using System.Text.Json;

namespace PsOrleans.Tests;

internal sealed record Outcome(int ExitCode, string Output, string Errors)
{
    public JsonElement Json
    {
        get
        {
            Assert.True(ExitCode == 0, Errors);
            return JsonElement.Parse(Output);
        }
    }

    public string Cells => Json.GetProperty("cells").GetRawText();
}

/// <summary>The psorleans command as a real process.</summary>
internal sealed class Command : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    private readonly Task<string> _output;
    private readonly Task<string> _errors;

    /// <param name="folder">The working directory.</param>
    /// <param name="line">The arguments, separated by spaces, after any variables as in a shell.</param>
    /// <param name="build">The psorleans.dll of another build, or null for this one.</param>
    public Command(Folder folder, string line, string? build = null)
    {
        var words = line.Split(' ');
        var variables = words.TakeWhile(word => word.Contains('=')).Select(word => word.Split('=', 2)).ToList();
        var start = new ProcessStartInfo(
            "dotnet",
            [build ?? Path.Join(AppContext.BaseDirectory, "psorleans.dll"), .. words.Skip(variables.Count)])
        {
            WorkingDirectory = folder.Path,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Isolated(start);
        variables.ForEach(pair => start.Environment[pair[0]] = pair[1]);
        Process = Process.Start(start)!;
        _output = Process.StandardOutput.ReadToEndAsync();
        _errors = Process.StandardError.ReadToEndAsync();
    }

    public Process Process { get; }

    /// <summary>Keeps a process from the developer's own cluster and collector.</summary>
    public static ProcessStartInfo Isolated(ProcessStartInfo start)
    {
        foreach (var name in start.Environment.Keys.Where(IsSetting).ToList())
            start.Environment.Remove(name);
        return start;
    }

    /// <summary>Whether a variable of the environment is one that psorleans reads.</summary>
    public static bool IsSetting(string name) => name.Split('_')[0] is "OTEL" or "PSORLEANS";

    public static async Task<Outcome> Run(Folder folder, string line)
    {
        using var command = new Command(folder, line);
        return await command.End();
    }

    public async Task<Outcome> End()
    {
        await Process.WaitForExitAsync().WaitAsync(Patience);
        return new Outcome(Process.ExitCode, await _output, await _errors);
    }

    /// <summary>Sends a signal, such as TERM or STOP.</summary>
    public void Signal(string name) => Shell.Run("sh", "-c", $"kill -{name} {Process.Id}");

    /// <summary>Ends it as kill -9 does.</summary>
    public void Dispose()
    {
        Process.Kill();
        Process.WaitForExit();
        Process.Dispose();
    }
}

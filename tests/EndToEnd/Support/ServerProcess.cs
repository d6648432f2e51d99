namespace PsOrleans.Tests;

/// <summary><c>psorleans serve</c> as a real process, which can be killed and started again at the same URL.</summary>
/// <param name="folder">The working directory.</param>
/// <param name="line">Its command line, less the URL.</param>
/// <param name="build">The psorleans.dll of another build, or null for this one.</param>
internal sealed class ServerProcess(Folder folder, string line = "serve", string? build = null) : IDisposable
{
    private Command? _command;

    public Api Api { get; } = new($"http://127.0.0.1:{FreePort.Next()}");

    public Command Command => _command!;

    public async Task<ServerProcess> Start()
    {
        Dispose();
        _command = new Command(folder, $"{line} --urls {Api.Url}", build);
        await Check.Eventually(async () =>
        {
            if (_command.Process.HasExited)
                Assert.Fail((await _command.End()).Errors);
            return await Api.Try("GET", "/readyz") is not null;
        });
        return this;
    }

    /// <summary>Stops it with SIGTERM, which must go well.</summary>
    public async Task<Outcome> Drain()
    {
        Command.Signal("TERM");
        var outcome = await Command.End();
        Assert.True(outcome.ExitCode == 0, outcome.Errors);
        return outcome;
    }

    /// <summary>Ends it as kill -9 does, and gives its log.</summary>
    public async Task<string> Kill()
    {
        using var command = Interlocked.Exchange(ref _command, null);
        command?.Process.Kill();
        return command is null ? "" : (await command.End()).Errors;
    }

    public void Dispose() => Interlocked.Exchange(ref _command, null)?.Dispose();
}

using System.Diagnostics;
using Microsoft.Data.Sqlite;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

public sealed class RunTests : IDisposable
{
    // One policy on the kernel and one on the general path.
    private const string Experiment = """
        horizon: 500
        trials: 3000
        environments:
          - { model: ar1, arms: &arms [{ gamma: 0.1, sd: 1, noise: 1 }, { gamma: 0.9, sd: 1, noise: 1 }] }
        policies: [ps, { kind: ts, assume: { model: ar1, arms: *arms } }]
        """;

    private readonly Folder _folder = new();

    public RunTests() => _folder.Write("drift.yaml", Experiment);

    [Fact]
    public async Task Cells_are_the_same_bytes_for_any_threads_and_vector_width()
    {
        _folder.Write("drift.yaml", """
            horizon: 40
            trials: 40
            environments:
              - { model: ar1, arms: [{ gamma: 0.1, sd: 1, noise: 1 }, { gamma: 0.9, sd: 1, noise: 1, count: 1500 }], name: wide }
              - { model: ar1, arms: [{ gamma: 0.1, sd: 1, noise: 1 }, { gamma: 0.9, sd: 1, noise: 1 }] }
              - { model: modulated, arms: { prior: { beta: [1, 2] }, redraw: 0.3, count: 2 } }
              - { model: logistic, contexts: gaussian, weights: [{ gamma: 0.9, sd: 1 }, { gamma: 1, sd: 1 }], arms: { count: 3 } }
              - { model: piecewise, segments: { steps: 40, means: [0.3, 0.6] } }
            policies: [ps, pucb, pids, { kind: d-ts, discount: 0.9, range: [0, 1] }]
            """);
        var widest = await Command.Run(_folder, "run drift.yaml --json --out a --threads 1");
        Assert.Equal(
            widest.Cells,
            (await Command.Run(_folder, "DOTNET_MaxVectorTBitWidth=128 run drift.yaml --json --out b --threads 2")).Cells);
        Assert.Equal(
            widest.Cells,
            (await Command.Run(_folder, "DOTNET_EnableAVX2=0 run drift.yaml --json --out c --threads 3")).Cells);
    }

    [Theory]
    [InlineData("KILL")]
    [InlineData("TERM")]
    public async Task A_stopped_run_resumes_to_the_same_bytes(string signal)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no signals to send.");
        const string Line = "run drift.yaml --json --trials 80000";
        using (var first = new Command(_folder, $"{Line} --out stopped --threads 1"))
        {
            while (!HasStoredWork(_folder["stopped/psorleans.db"]) && !first.Process.HasExited)
                await Task.Delay(10);
            await Process.Start("sh", ["-c", $"kill -{signal} {first.Process.Id}"]).WaitForExitAsync();
            Assert.Equal(signal == "KILL" ? 137 : 1, (await first.End()).ExitCode);
        }

        var resumed = await Command.Run(_folder, $"{Line} --out stopped");
        Assert.Contains("resuming", resumed.Errors);
        Assert.Equal((await Command.Run(_folder, $"{Line} --out whole")).Cells, resumed.Cells);
    }

    [Fact]
    public async Task A_changed_experiment_starts_afresh_and_the_old_one_keeps_its_work()
    {
        var first = await Command.Run(_folder, "run drift.yaml --json --out out");
        var changed = await Command.Run(_folder, "run drift.yaml --json --out out --seed 2");
        Assert.Equal(2, changed.Json.GetProperty("seed").GetInt32());
        Assert.NotEqual(first.Cells, changed.Cells);
        Assert.Equal(first.Output, _folder.Read("out/earlier/1/result.json"));

        var again = await Command.Run(_folder, "run drift.yaml --json --out out");
        Assert.Equal(first.Cells, again.Cells);
        Assert.Contains("already stored", again.Errors);
    }

    [Theory]
    [InlineData("run missing.yaml", "missing.yaml: there is no such file")]
    [InlineData("run drift.yaml --trials 0", "--trials: 0 is out of range")]
    [InlineData("run drift.yaml --thread 2", "Did you mean '--threads'?")]
    [InlineData("run drift.yaml --out drift.yaml", "this is a file")]
    [InlineData("rnu drift.yaml", "Did you mean 'run'?")]
    [InlineData("run", "psorleans run --help")]
    public async Task Bad_input_exits_2_with_one_line(string line, string message)
    {
        var outcome = await Command.Run(_folder, line);
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(message, Assert.Single(outcome.Errors.Trim().Split('\n')));
    }

    public void Dispose() => _folder.Dispose();

    private static bool HasStoredWork(string path)
    {
        try
        {
            using var session = new Session(new SqliteConnection($"Data Source={path};Mode=ReadOnly;Pooling=False"));
            session.Connection.Open();
            return session.Scalar("SELECT count(*) FROM tallies") is > 0L;
        }
        catch (SqliteException)
        {
            return false; // The file or its table is not there yet.
        }
    }
}

using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace PsOrleans.Bench;

/// <summary>What wrk measured. Any error or refusal fails the benchmark.</summary>
internal sealed record Load(double PerSecond, double P99Milliseconds, long Requests);

/// <summary><c>psorleans serve</c> as a process on loopback.</summary>
internal sealed partial class LiveServer : IDisposable
{
    private readonly Process _process;
    private readonly HttpClient _http;

    public LiveServer(params string[] options)
        : this([], options)
    {
    }

    public LiveServer((string Name, string Value)[] variables, params string[] options)
    {
        var start = new ProcessStartInfo("dotnet", [Workbench.Program, "serve", "--urls", "http://127.0.0.1:0", .. options]);
        start.RedirectStandardOutput = true;
        start.Environment["ASPNETCORE_Logging__LogLevel__Default"] = "None";
        foreach (var (name, value) in variables)
            start.Environment[name] = value;
        _process = Process.Start(start)!;
        var line = _process.StandardOutput.ReadLine() ?? throw new InvalidOperationException("The server did not start.");
        _http = new HttpClient { BaseAddress = new Uri(Address().Match(line).Value) };
    }

    public static (string, string) HeapOfOneGigabyte => ("DOTNET_GCHeapHardLimit", "0x3B9ACA00");

    public Uri Url => _http.BaseAddress!;

    public double Seconds => Workbench.ProcessorSeconds(_process.Id);

    public double Megabytes
    {
        get
        {
            _process.Refresh();
            return _process.WorkingSet64 / 1e6;
        }
    }

    public JsonNode? Send(string method, string path, string body = "")
    {
        using var response = _http.Send(
            new HttpRequestMessage(new HttpMethod(method), path) { Content = new StringContent(body) });
        var text = response.EnsureSuccessStatusCode().Content.ReadAsStringAsync().Result;
        return text is ['{', ..] ? JsonNode.Parse(text) : null;
    }

    /// <summary>Whether a decision is answered within a second.</summary>
    public async Task<bool> Decides(string agent)
    {
        var sending = _http.PostAsync($"/v1/agents/{agent}/decisions", null);
        return await Task.WhenAny(sending, Task.Delay(1000)) == sending
            && sending is { IsCompletedSuccessfully: true, Result.IsSuccessStatusCode: true };
    }

    public void Signal(string name) => Workbench.Execute("sh", ["-c", _process.HasExited ? ":" : $"kill -{name} {_process.Id}"]);

    public Load Health(int seconds) => Wrk(seconds, $"{_http.BaseAddress}healthz");

    /// <summary>Decisions on the agents a1, a2 and so on, of which a share is rewarded 0 to 5 s later.</summary>
    public Load Decisions(int seconds, int agents = 1, double rewarded = 0, bool hasIds = false) =>
        Script(seconds, $"{agents}", $"{rewarded}", hasIds ? "ids" : "none");

    /// <summary>Decisions on the agent a1, each for a new random subject.</summary>
    public Load Subjects(int seconds) => Script(seconds, "1", "0", "subjects");

    /// <summary>The same, each with a random context of ten fields, and with a share of them rewarded.</summary>
    public Load Contexts(int seconds, double rewarded) => Script(seconds, "1", $"{rewarded}", "contexts");

    /// <summary>Lists of 100 decisions on the agent a1.</summary>
    public Load Lists(int seconds) => Script(seconds, "1", "0", "lists");

    /// <summary>Ends it as kill -9 does.</summary>
    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        _http.Dispose();
    }

    private static Load Wrk(int seconds, params string[] target)
    {
        var output = Workbench.Execute(
            "wrk", ["-t1", "-c64", $"-d{seconds}s", "--timeout", "10s", "--latency", .. target]).Output;
        var found = Figures().Match(output).Groups;
        double Number(string name) => double.Parse(found[name].Value, CultureInfo.InvariantCulture);
        return output.Contains("Non-2xx") || output.Contains("Socket errors")
            ? throw new InvalidOperationException($"Some requests failed:\n{output}")
            : new Load(
                Number("rate"),
                Number("p99") * found["unit"].Value switch { "us" => 0.001, "ms" => 1, _ => 1000 },
                (long)Number("count"));
    }

    private Load Script(int seconds, params string[] arguments) =>
        Wrk(seconds, ["-s", Path.Join(AppContext.BaseDirectory, "serving.lua"), $"{_http.BaseAddress}", "--", .. arguments]);

    [GeneratedRegex(@"http://[\d.:]+\d")]
    private static partial Regex Address();

    [GeneratedRegex(
        @"99%\s+(?<p99>[\d.]+)(?<unit>\w+)\s+(?<count>\d+) requests.*Requests/sec:\s+(?<rate>[\d.]+)", RegexOptions.Singleline)]
    private static partial Regex Figures();
}

using System.Diagnostics;
using System.Text.Json.Nodes;

namespace PsOrleans.Tests;

[Collection<Alone>]
public sealed class MonitoringTests
{
    [Fact]
    public async Task Prometheus_scrapes_a_silo_and_answers_every_query_of_the_Grafana_dashboard()
    {
        var program = Shell.Need("prometheus");
        using var silos = new Silos(SharedPostgres.Server.NewDatabase(), $"PSORLEANS_ADMIN_KEY={ServedWithKeys.AdminKey}");
        var admin = (await silos.Add(1))[0].Api with { Key = ServedWithKeys.AdminKey };
        var tenant = admin with { Key = (await admin.Post("/v1/tenants", new { name = "shop" }))["key"] };
        var agent = await tenant.Create("{ arms: [a, b] }");
        var cell = (await silos.Run($"run {Shell.Root}/examples/durability.yaml --trials 100 --json"))
            .Json.GetProperty("cells")[0];

        // The compose file's own settings, with this silo in place of those that its network would name.
        var settings = JsonNode.Parse(Make.Json(Read("prometheus.yaml")))!;
        var job = settings["scrape_configs"]![0]!.AsObject();
        settings["scrape_configs"]!.AsArray().RemoveAt(1);
        settings["global"]!["scrape_interval"] = "200ms";
        job.Remove("dns_sd_configs");
        job["static_configs"] = JsonNode.Parse($$"""[{"targets": ["{{new Uri(admin.Url).Authority}}"]}]""");
        job["authorization"]!["credentials_file"] = silos.Folder.Write("key", ServedWithKeys.AdminKey);

        var prometheus = new Api($"http://127.0.0.1:{FreePort.Next()}");
        using var process = Process.Start(program, [
            $"--config.file={silos.Folder.Write("prometheus.yaml", settings.ToJsonString())}", "--log.level=error",
            $"--storage.tsdb.path={silos.Folder["tsdb"]}", $"--web.listen-address={new Uri(prometheus.Url).Authority}",
        ]);
        try
        {
            List<JsonArray> results = [];
            foreach (var panel in JsonNode.Parse(Read("grafana-dashboard.json"))!["panels"]!.AsArray())
            {
                var query = $"{panel!["targets"]![0]!["expr"]}".Replace("$experiment", ".*").Replace("$__range", "1h")
                    .Replace("$__rate_interval", "1m");
                await Check.Eventually(async () =>
                {
                    await tenant.Decide(agent);
                    var found = (await prometheus.Try("GET", $"/api/v1/query?query={Uri.EscapeDataString(query)}"))?.Json["data"]!["result"]!.AsArray();
                    results.AddRange(found?.Any(series => double.IsFinite(Value(series))) == true ? [found] : []);
                    return results.Count == (int)panel["id"]!;
                });
            }

            var first = results[0].Single(series =>
                $"{series!["metric"]!["environment"]} {series["metric"]!["policy"]}" == $"{cell.GetProperty("environment")} "
                + $"{cell.GetProperty("policy")}");
            Assert.Equal(cell.GetProperty("regret").GetProperty("dynamic").GetProperty("mean").GetDouble(), Value(first), 1e-9);
        }
        finally
        {
            process.Kill();
            await process.WaitForExitAsync();
        }
    }

    private static double Value(JsonNode? series) => double.Parse((string)series!["value"]![1]!, provider: null);

    private static string Read(string name) => File.ReadAllText(Path.Join(Shell.Root, "deploy/monitoring", name));
}

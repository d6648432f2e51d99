using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace PsOrleans.Tests;

/// <summary>Reads what the command really sends to a collector on loopback.</summary>
public sealed class TelemetryTests : IDisposable
{
    private readonly Folder _folder = new();
    private readonly HttpListener _collector = new();
    private readonly ConcurrentQueue<(string Path, Message Body)> _received = [];

    [Fact]
    public async Task A_run_is_one_trace_from_command_to_shards_with_its_regret_and_metrics()
    {
        _folder.Write(
            "t.yaml",
            "{ horizon: 100, trials: 20000, policies: [ps, ts], environments: { model: ar1, arms: { gamma: 0.9, sd: 1, noise: 1, count: 2 } } }");
        var outcome = await Command.Run(
            _folder,
            $"OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf OTEL_EXPORTER_OTLP_ENDPOINT={Listen()} run t.yaml --json");
        var regret =
            100
            * 20_000
            * outcome.Json.GetProperty("cells")[0].GetProperty("regret").GetProperty("dynamic").GetProperty("mean").GetDouble();

        // The numbers are those of the fields in OTLP's trace.proto and metrics.proto.
        var spans = Items("/v1/traces").ToLookup(span => span.Text(5));
        var (command, coordinator) = (Assert.Single(spans["psorleans run"]), Assert.Single(spans["coordinator"]));
        Assert.Equal(command.Bytes(2), coordinator.Bytes(4));
        Assert.InRange(spans["shard"].Count(), 2, 100);
        Assert.All(spans["shard"], shard =>
            Assert.Equal([.. command.Bytes(1), .. coordinator.Bytes(2)], (byte[])[.. shard.Bytes(1), .. shard.Bytes(4)]));

        static Message Attribute(Message owner, int field, string key) =>
            owner[field].Single(each => each.Text(1) == key)[2].Single();
        static double Regret(Message span) => BitConverter.ToDouble(Attribute(span, 9, "psorleans.regret.ps").Bytes(4));
        Assert.Equal(regret, Regret(coordinator), 1e-9 * regret);
        Assert.Equal(regret, spans["shard"].Max(Regret), 1e-9 * regret);

        byte[] Point(string metric, int field) => Items("/v1/metrics").Last(each => each.Text(1) == metric)[7].Single()[1]
            .Single(point => Attribute(point, 7, "policy").Text(1) == "ps").Bytes(field);
        Assert.Equal(regret, BitConverter.ToDouble(Point("psorleans.regret", 4)), 1e-9 * regret);
        Assert.Equal(20_000, BitConverter.ToInt64(Point("psorleans.trials", 6)));
        Assert.Equal(2_000_000, BitConverter.ToInt64(Point("psorleans.steps", 6)));
    }

    public void Dispose()
    {
        _collector.Close();
        _folder.Dispose();
    }

    private IEnumerable<Message> Items(string path) => _received.Where(request => request.Path == path)
        .SelectMany(request => request.Body[1]).SelectMany(resource => resource[2]).SelectMany(scope => scope[2]);

    private string Listen()
    {
        using (var probe = new TcpListener(IPAddress.Loopback, 0))
        {
            probe.Start();
            _collector.Prefixes.Add($"http://{probe.LocalEndpoint}/");
        }

        _collector.Start();
        _ = Task.Run(async () =>
        {
            while (await _collector.GetContextAsync() is var context)
            {
                using var body = new MemoryStream();
                await context.Request.InputStream.CopyToAsync(body);
                _received.Enqueue((context.Request.RawUrl!, new Message(body.ToArray())));
                context.Response.Close();
            }
        });
        return _collector.Prefixes.Single();
    }

    /// <summary>Just enough of Protocol Buffers to find a field by its number.</summary>
    private sealed record Message(byte[] Data)
    {
        public IEnumerable<Message> this[int field]
        {
            get
            {
                using var reader = new BinaryReader(new MemoryStream(Data));
                while (reader.BaseStream.Position < Data.Length)
                {
                    var tag = reader.Read7BitEncodedInt();
                    var value = (tag & 7) switch
                    {
                        0 => BitConverter.GetBytes(reader.Read7BitEncodedInt64()),
                        1 => reader.ReadBytes(8),
                        2 => reader.ReadBytes(reader.Read7BitEncodedInt()),
                        _ => reader.ReadBytes(4),
                    };
                    if (tag >> 3 == field)
                        yield return new Message(value);
                }
            }
        }

        public byte[] Bytes(int field) => this[field].Single().Data;

        public string Text(int field) => Encoding.UTF8.GetString(Bytes(field));
    }
}

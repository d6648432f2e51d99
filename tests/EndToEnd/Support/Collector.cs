using System.Collections.Concurrent;
using System.Net;
using System.Text;

namespace PsOrleans.Tests;

internal sealed record Span(string Name, string Trace, string Id, string? Parent, string Process, Message Message);

/// <summary>An OTLP receiver on loopback. The numbers are those of the fields in trace.proto and metrics.proto.</summary>
internal sealed class Collector : IDisposable
{
    private readonly HttpListener _listener = new() { Prefixes = { $"http://127.0.0.1:{FreePort.Next()}/" } };
    private readonly ConcurrentQueue<(string Path, Message Body)> _received = [];

    public Collector()
    {
        _listener.Start();
        _ = Task.Run(async () =>
        {
            while (await _listener.GetContextAsync() is var context)
            {
                using var body = new MemoryStream();
                await context.Request.InputStream.CopyToAsync(body);
                _received.Enqueue((context.Request.RawUrl!, new Message(body.ToArray())));
                context.Response.Close();
            }
        });
    }

    public string Url => _listener.Prefixes.Single();

    /// <summary>What a command line starts with, to send here.</summary>
    public string Variables => $"OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf OTEL_EXPORTER_OTLP_ENDPOINT={Url}";

    public IEnumerable<Message> Metrics => Resources("/v1/metrics").SelectMany(Items);

    public ILookup<string, Span> Spans => Resources("/v1/traces").SelectMany(resource => Items(resource).Select(span => new Span(
        span.Text(5),
        Convert.ToHexStringLower(span.Bytes(1)),
        Convert.ToHexStringLower(span.Bytes(2)),
        span[4].Select(parent => Convert.ToHexStringLower(parent.Data)).SingleOrDefault(),
        resource[1].Single().Attribute(1, "service.instance.id").Text(1),
        span))).ToLookup(span => span.Name);

    public void Dispose() => _listener.Close();

    private static IEnumerable<Message> Items(Message resource) => resource[2].SelectMany(scope => scope[2]);

    private IEnumerable<Message> Resources(string path) =>
        _received.Where(request => request.Path == path).SelectMany(request => request.Body[1]);
}

/// <summary>Just enough of Protocol Buffers to find a field by its number.</summary>
internal sealed record Message(byte[] Data)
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

    /// <summary>The value under a key, in a field that lists attributes.</summary>
    public Message Attribute(int field, string key) => this[field].Single(each => each.Text(1) == key)[2].Single();
}

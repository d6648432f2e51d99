using System.Buffers;
using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>Takes a request apart. A body is JSON whatever its Content-Type says, so that a bare <c>curl -d</c> works.</summary>
internal static class RequestReader
{
    private const int DefaultPageSize = 100;
    private const int MaxPageSize = 1000;
    private const int MaxQuickLength = 16_384;

    private static readonly DescriptionReader BodyReader = new(Catalog.Empty, null) { IsPlainData = true };

    private static readonly Encoding[] Encodings =
        [new UTF8Encoding(true, true), new UnicodeEncoding(false, true, true), new UnicodeEncoding(true, true, true)];

    /// <summary>The request's span, where it is being recorded.</summary>
    public static string? TraceParent => Activity.Current is { Recorded: true, Source.Name.Length: > 0 } span ? span.Id : null;

    public static Tenant Tenant(this HttpContext context) =>
        Caller.Of(context)?.Tenant ?? throw new InvalidOperationException("The route's access level admits more than tenants.");

    /// <summary>The body's text, or null if it is blank.</summary>
    public static async ValueTask<string?> Text(this HttpContext context)
    {
        if (context.Features.Get<IHttpRequestBodyDetectionFeature>()?.CanHaveBody == false)
            return null;
        var reader = context.Request.BodyReader;
        var read = await reader.ReadAsync();
        while (!read.IsCompleted)
        {
            reader.AdvanceTo(read.Buffer.Start, read.Buffer.End);
            read = await reader.ReadAsync();
        }

        try
        {
            var text = Decode(read.Buffer.IsSingleSegment ? read.Buffer.FirstSpan : read.Buffer.ToArray());
            return string.IsNullOrWhiteSpace(text) ? null : text;
        }
        finally
        {
            reader.AdvanceTo(read.Buffer.End);
        }
    }

    public static ValueTask<JsonNode?> Json(this HttpContext context) => context.Read(body => body);

    /// <summary>Parses the body and reads it. A tenant's long body is read off the thread pool.</summary>
    public static async ValueTask<T> Read<T>(this HttpContext context, Func<JsonNode?, T> read)
    {
        if (await context.Text() is not { } text)
            return read(null);
        if (text.Length > MaxQuickLength && Caller.Of(context)?.Tenant is { } tenant)
            await context.RequestServices.GetRequiredService<TenantShares>().Of(tenant.Number).LeavePool();
        return read(JsonTree.ParseBody(text));
    }

    /// <summary>Reads a body. A missing body is read as an empty object.</summary>
    public static T As<T>(this JsonNode? body) => BodyReader.Read<T>(body ?? new JsonObject(), default);

    /// <summary>Reads an item of a body.</summary>
    public static T As<T>(this JsonNode? item, Field at) => BodyReader.Read<T>(item, at);

    /// <summary>
    /// A name in the path, decoded from its raw segment. Routing leaves %2F as it is, and so cannot tell a/b from a%2Fb.
    /// </summary>
    public static string Name(this HttpContext context, string routed, int segment)
    {
        if (!routed.Contains('%'))
            return routed;
        var target = context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0].Split('/');
        target = target[Math.Min(target.Length, context.Request.PathBase.Value.AsSpan().Count('/'))..];
        if (target.Length != context.Request.Path.Value!.Count('/') + 1)
            throw new BadInputException("", "the path has '.' or '..' in it, or a host before it. Send it plainly.");

        // An escape that is not UTF-8 stays as it is, and so leaves a % that did not come from %25.
        var name = Uri.UnescapeDataString(target[segment]);
        return name.Count('%') == target[segment].Split("%25").Length - 1
            ? name
            : throw new BadInputException("", "the path is not percent-encoded UTF-8. Encode each name, a % as %25.");
    }

    public static (string? After, int Limit) Page(string? after, string? limit)
    {
        var count = string.IsNullOrEmpty(limit)
            ? DefaultPageSize
            : (int)Scalar.Read(JsonValue.Create(limit), typeof(int), new("limit"));
        new Field("limit").RequireBetween(count, 1, MaxPageSize);
        Names.CheckId(after == "" ? null : after, new("after"));
        return (after, count);
    }

    public static DateTimeOffset? Time(string? text, string name)
    {
        if (string.IsNullOrEmpty(text))
            return null;

        // In a query, the + of a zone arrives as a space unless it was encoded.
        var lostPlus = text is [.., ' ', _, _, ':', _, _] && text.Length > "yyyy-MM-dd HH:mm".Length;
        return Times.Instant(lostPlus ? $"{text[..^6]}+{text[^5..]}" : text, new(name));
    }

    private static string Decode(ReadOnlySpan<byte> bytes)
    {
        try
        {
            foreach (var encoding in Encodings)
            {
                if (bytes.StartsWith(encoding.Preamble))
                    return encoding.GetString(bytes[encoding.Preamble.Length..]);
            }

            return bytes.Contains((byte)0) ? throw new DecoderFallbackException() : Encodings[0].GetString(bytes);
        }
        catch (DecoderFallbackException)
        {
            throw new BadInputException("", "the body is not UTF-8. Send it as UTF-8.");
        }
    }
}

using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Silo;

/// <summary>
/// The OpenFeature Remote Evaluation Protocol, version 0.3.0, in which an agent is a flag. The route that evaluates all flags
/// at once is left out, since it would make decisions that nobody sees.
/// </summary>
internal sealed class OfrepRoutes(IGrainFactory grains)
{
    private const string Root = "/ofrep/";
    private const string DoubledRoot = "/" + Root;
    private const string Flags = Root + "v1/evaluate/flags/";
    private const string SubjectKey = "targetingKey";

    // Where the name stands in /ofrep/v1/evaluate/flags/{agent}, split at its slashes.
    private const int AgentSegment = 5;

    private static readonly Field ContextField = new("context");

    /// <summary>Whether a request is one of this protocol, whether or not it has a route.</summary>
    public static bool Covers(HttpRequest request) => PathStartsWith(request, Root) || PathStartsWith(request, DoubledRoot);

    /// <summary>A provider whose base URL ends in a slash asks for //ofrep. This must come before routing.</summary>
    public static Task DropDoubledSlash(HttpContext context, RequestDelegate next)
    {
        if (PathStartsWith(context.Request, DoubledRoot))
        {
            var request = context.Features.GetRequiredFeature<IHttpRequestFeature>();
            request.Path = request.Path[1..];
            if (request.RawTarget.IndexOf("//", StringComparison.Ordinal) is >= 0 and var doubled)
                request.RawTarget = request.RawTarget.Remove(doubled, 1);
        }

        return next(context);
    }

    /// <summary>The protocol's form of an error that any route may have.</summary>
    public static FlagError ErrorOf(HttpContext context, int status, string detail)
    {
        if (!PathStartsWith(context.Request, Flags))
            return new FlagError("", "GENERAL", $"only POST {Flags}AGENT is served. Use a server-side provider.");

        // Routing has decoded all of the path but its slashes.
        var key = context.Request.Path.Value![Flags.Length..].Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);
        return new FlagError(key, status == StatusCodes.Status404NotFound ? "FLAG_NOT_FOUND" : "GENERAL", detail);
    }

    public void Map(IEndpointRouteBuilder app) => app.MapPost(Flags + "{agent}", Evaluate)
        .WithTags("OpenFeature")
        .Allow(AccessLevel.Decide)
        .Named("evaluateFlag", "Choose an arm for a subject, as an OpenFeature provider asks for a flag")
        .Takes<FlagRequest>()
        .Produces<FlagValue>();

    private static bool PathStartsWith(HttpRequest request, string start) =>
        request.Path.Value?.StartsWith(start, StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>The request for a decision, or null if the body names no subject.</summary>
    private static DecisionRequest? Read(JsonNode? body)
    {
        // Other keys of the body are ignored, since a later version of the protocol may add some.
        if (body?["context"] is not { } given)
            return null;
        if (given is not JsonObject context)
            throw ContextField.Error($$"""this must hold keys with values, as in {"{{SubjectKey}}": "visitor-1"}.""");
        if (!context.Remove(SubjectKey, out var key) || key is null)
            return null;

        var at = ContextField[SubjectKey];
        var subject = key is JsonValue value ? Scalar.Text(value) : throw at.Error("this is no single value. Give some text.");
        if (subject == "")
            return null;
        Names.CheckId(subject, at);
        return new DecisionRequest { Subject = subject, Context = context.Count == 0 ? null : context };
    }

    private async Task<IResult> Evaluate(HttpContext context, string agent)
    {
        var name = context.Name(agent, AgentSegment);
        var grain = new AgentKey(context.Tenant().Number, name).In(grains);
        JsonNode? body;
        try
        {
            body = await context.Json();
            default(Field).Require(body is null or JsonObject, """the body must be an object, as in {"context": {}}.""");
        }
        catch (BadInputException error)
        {
            return Refuse("PARSE_ERROR", error.Message);
        }

        try
        {
            if (Read(body) is not { } request)
                return Refuse("TARGETING_KEY_MISSING", $"context.{SubjectKey}: this is missing or empty. Give the visitor's id.");

            var decision = await grain.Decide(request, RequestReader.TraceParent);
            var metadata = new FlagMetadata(decision.Id, decision.Probability);
            return Results.Ok(new FlagValue(name, "SPLIT", decision.Arm, decision.Arm, metadata));
        }
        catch (Exception error) when (ServingException.Of(error) is { Reason: Refusal.BadInput })
        {
            return Refuse("INVALID_CONTEXT", error.Message);
        }

        IResult Refuse(string code, string detail) => Results.BadRequest(new FlagError(name, code, detail));
    }
}

using System.Globalization;
using System.IO.Pipelines;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Options;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Data;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>What became of a reward, or of a batch of observations.</summary>
/// <param name="Status">Only a reward in a list can be unknown, and observations are accepted or duplicate.</param>
internal sealed record Receipt(RewardStatus Status);

/// <summary>What became of a list of rewards.</summary>
/// <param name="Results">In the list's order.</param>
internal sealed record Receipts(Receipt[] Results);

/// <summary>The answers to a list of requests for decisions.</summary>
/// <param name="Results">In the list's order.</param>
internal sealed record DecisionList(Decision[] Results);

/// <summary>The routes under /v1/agents.</summary>
internal sealed class AgentRoutes(IGrainFactory grains, IOptions<JsonOptions> json)
{
    // Where the names stand in /v1/agents/{agent}/arms/{arm}, split at its slashes.
    private const int AgentSegment = 3;
    private const int ArmSegment = 5;

    private static readonly DecisionRequest AmongAll = new();
    private static readonly string[] StatusWords = [.. Enum.GetNames<DecisionStatus>().Select(Key.Word)];

    public void Map(IEndpointRouteBuilder app)
    {
        var agents = app.MapGroup("/v1/agents").WithTags("Agents").Allow(AccessLevel.Tenant);
        agents.MapGet("", List).Named("listAgents", "List the tenant's agents, a page at a time");
        agents.MapPut("{agent}", Put).Named("putAgent", "Create an agent, or replace its settings")
            .Takes<AgentDescription>().Produces<AgentState>().Produces<AgentState>(201);
        agents.MapPatch("{agent}", Patch).Named("patchAgent", "Change some of an agent's settings, by a JSON merge patch")
            .Takes<AgentSettings>().Produces<AgentState>();
        agents.MapGet("{agent}/results", GetResults).Named("getResults", "Say which arm is best, and what each has earned");
        agents.MapGet("{agent}/changes", GetChanges).Named("getChanges", "List the changes of arms and settings, oldest first");
        agents.MapGet("{agent}", Get).Named("getAgent", "Show an agent as its next decision will see it");
        agents.MapGet("{agent}/description", Describe)
            .Named("getDescription", "Show an agent's model and settings, as a PUT takes them")
            .Produces<object>();
        agents.MapDelete("{agent}", Delete).Named("deleteAgent", "Delete an agent with all its data").Produces(204);
        agents.MapPut("{agent}/arms/{arm}", PutArm).Named("putArm", "Add an arm, or change its parameters")
            .Takes<Arm>(isRequired: false).Produces<AgentState>().Produces<AgentState>(201);
        agents.MapDelete("{agent}/arms/{arm}", DeleteArm).Named("deleteArm", "Remove an arm").Produces(204);
        agents.MapPost("{agent}/observations", Observe).Named("observe", "Learn from past data").Takes<ObservationBatch>();
        agents.MapGet("{agent}/log", Log).Named("getLog", "Stream the decisions made from one time and before another, as CSV")
            .Produces<Stream>(contentType: "text/csv");

        var traffic = app.MapGroup("/v1/agents").WithTags("Agents").Allow(AccessLevel.Decide);
        traffic.MapPost("{agent}/decisions", Decide).Named("decide", "Choose an arm, or one for each request of a list")
            .Takes<DecisionRequest>(isRequired: false).Produces<Decision>();
        traffic.MapPost("{agent}/rewards", Reward).Named("reward", "Report a decision's reward, or a list of them")
            .Takes<Reward>().Produces<Receipt>();
    }

    private static IResult Changed(HttpContext context, Change change) =>
        change.IsNew ? Results.Created(context.Request.PathBase + context.Request.Path, change.State) : Results.Ok(change.State);

    // The commonest request of all is empty, and is spared the reader.
    private static (T[] Items, bool IsList) OneOrMany<T>(JsonNode? body, T? ifEmpty = null)
        where T : class
    {
        if (body is not JsonArray list)
            return ([(body is null or JsonObject { Count: 0 } ? ifEmpty : null) ?? body.As<T>()], false);

        default(Field).RequireAtMost(list.Count, ServingLimits.RequestItems, "items");
        T Read(JsonNode? item, int index) =>
            (item is JsonObject { Count: 0 } ? ifEmpty : null) ?? item.As<T>(default(Field)[index]);
        return ([.. list.Select(Read)], true);
    }

    private static LogLine ToLine(LogRow row) => new(
        row.Time,
        row.Decision.Id,
        row.Decision.Arm,
        row.Decision.Probability,
        row.Reward,
        StatusWords[(int)row.Status],
        row.Offered,
        row.Features,
        row.Subject,
        row.IsHoldout,
        row.Slot,
        row.Context,
        row.IsWindowClosed);

    // One write of a known length costs less than the framework's stream of chunks.
    private ValueTask<FlushResult> Answer<T>(HttpContext context, T answer)
    {
        var bytes = JsonSerializer.SerializeToUtf8Bytes(answer, json.Value.SerializerOptions);
        context.Response.ContentType = "application/json; charset=utf-8";
        context.Response.ContentLength = bytes.Length;
        return context.Response.BodyWriter.WriteAsync(bytes);
    }

    private IAgentGrain Agent(HttpContext context, string agent) =>
        new AgentKey(context.Tenant().Number, context.Name(agent, AgentSegment)).In(grains);

    private Task<AgentPage> List(HttpContext context, string? after, string? limit)
    {
        var page = RequestReader.Page(after, limit);
        return grains.GetGrain<ITenantGrain>(context.Tenant().Number).ListAgents(page.After, page.Limit);
    }

    private async Task<IResult> Put(HttpContext context, string agent)
    {
        var grain = Agent(context, agent);
        var description = await context.Text() ?? "null";
        var mustBeNew = context.Request.Headers.IfNoneMatch == "*";
        var change = mustBeNew ? await grain.Create(description) : await grain.Put(description);
        return Changed(context, change ?? throw new BadHttpRequestException(
            $"there is already an agent named '{Spelling.Shorten(context.Name(agent, AgentSegment))}'. Choose another name.",
            StatusCodes.Status412PreconditionFailed));
    }

    private async Task<AgentState> Patch(HttpContext context, string agent) =>
        (await Agent(context, agent).Patch(await context.Text() ?? "null")).State;

    private Task<AgentResults> GetResults(HttpContext context, string agent) => Agent(context, agent).GetResults();

    private Task<ChangePage> GetChanges(HttpContext context, string agent, string? after, string? limit)
    {
        var page = RequestReader.Page(after, limit);
        var position = 0L;
        new Field("after").Require(
            string.IsNullOrEmpty(page.After) || long.TryParse(page.After, NumberStyles.None, provider: null, out position),
            "this is not the 'next' of an earlier page. Pass that value unchanged.");
        return Agent(context, agent).GetChanges(position, page.Limit);
    }

    private Task<AgentState> Get(HttpContext context, string agent) => Agent(context, agent).GetState();

    private async Task<IResult> Describe(HttpContext context, string agent) =>
        Results.Text(await Agent(context, agent).GetDescription(hasAllSettings: true), "application/json");

    private async Task<IResult> Delete(HttpContext context, string agent)
    {
        await Agent(context, agent).Delete();
        return Results.NoContent();
    }

    private async Task<IResult> PutArm(HttpContext context, string agent, string arm)
    {
        var grain = Agent(context, agent);
        var name = Names.Check(context.Name(arm, ArmSegment), new("arm"));
        return Changed(context, await grain.PutArm(name, await context.Text()));
    }

    private async Task<IResult> DeleteArm(HttpContext context, string agent, string arm)
    {
        await Agent(context, agent).DeleteArm(context.Name(arm, ArmSegment));
        return Results.NoContent();
    }

    private async Task Decide(HttpContext context, string agent)
    {
        var (requests, isList) = await context.Read(body => OneOrMany(body, ifEmpty: AmongAll));
        var grain = Agent(context, agent);
        if (isList)
            await Answer(context, new DecisionList((await grain.DecideList(requests, RequestReader.TraceParent)).Value));
        else
            await Answer(context, await grain.Decide(requests[0], RequestReader.TraceParent));
    }

    private async Task<object> Reward(HttpContext context, string agent)
    {
        var (rewards, isList) = await context.Read(body => OneOrMany<Reward>(body));
        var statuses = (await Agent(context, agent).Reward(rewards, RequestReader.TraceParent)).Value;
        if (isList)
            return new Receipts(Array.ConvertAll(statuses, status => new Receipt(status)));
        if (statuses[0] == RewardStatus.Unknown)
        {
            throw rewards[0].Subject is { } subject
                ? ServingException.NoSuch("decision for the subject", subject)
                : ServingException.NoSuch("decision", rewards[0].Decision);
        }

        return new Receipt(statuses[0]);
    }

    private async Task<Receipt> Observe(HttpContext context, string agent)
    {
        var observations = await context.Read(body => body.As<ObservationBatch>());
        var isNew = await Agent(context, agent).Observe(observations, RequestReader.TraceParent);
        return new Receipt(isNew ? RewardStatus.Accepted : RewardStatus.Duplicate);
    }

    private async Task Log(HttpContext context, string agent, string? from, string? to)
    {
        var grain = Agent(context, agent);
        var cursor = await grain.OpenLog(RequestReader.Time(from, nameof(from)), RequestReader.Time(to, nameof(to)));
        context.Response.ContentType = "text/csv; charset=utf-8";
        await LogWriter.Write(cursor.Rows(grain.ReadLog).Select(ToLine), context.Response.Body, context.RequestAborted);
    }
}

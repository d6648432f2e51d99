using Microsoft.Extensions.Logging.Abstractions;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Tests;

public sealed class RequestQueueTests
{
    [Fact]
    public async Task An_agent_with_too_many_requests_waiting_refuses_more()
    {
        var host = await MemoryHost.Create(Agents.Describe(Agents.Yaml("ar1")), Agents.Catalog);
        var services = new AgentServices(host, host, Agents.Catalog, host);
        var queue = new RequestQueue(new SessionOwner(new AgentKey(1, "agent"), services, NullLogger.Instance));
        var stuck = new TaskCompletionSource();

        // One runs, and 10,000 wait.
        var answers = Enumerable.Range(0, 10_002).Select(_ => queue.Add(ExclusiveRequest.Of(_ => stuck.Task))).ToList();
        Assert.Equal(Refusal.Unavailable, (await Assert.ThrowsAsync<ServingException>(() => answers[^1])).Reason);
        Assert.False(answers[1].IsCompleted);
    }

    [Fact]
    public async Task Where_a_later_commit_fails_just_the_answered_lists_are_stored()
    {
        const int Length = 500;
        var host = await MemoryHost.Create(Agents.Describe(Agents.Yaml("ar1")), Agents.Catalog);
        var services = new AgentServices(host, host, Agents.Catalog, host);
        var queue = new RequestQueue(new SessionOwner(new AgentKey(1, "agent"), services, NullLogger.Instance));
        host.FailsAppend = append => append.Through > 1 + (4 * Length);

        // All ten lists wait behind one request, and so are taken together.
        var stuck = new TaskCompletionSource();
        _ = queue.Add(ExclusiveRequest.Of(_ => stuck.Task));
        var requests = Enumerable.Repeat(new DecisionRequest(), Length).ToArray();
        var lists = Enumerable.Range(0, 10)
            .Select(_ => new BatchedRequest<Decision[]>(batch => DecisionListHandler.Decide(batch, requests)) { Items = Length })
            .Select(queue.Add)
            .ToList();
        stuck.SetResult();
        await queue.Working;

        var answered = lists.Count(list => list.IsCompletedSuccessfully);
        Assert.InRange(answered, 3, 4);
        Assert.Equal(10 - answered, lists.Count(list => list.Exception?.InnerException is ServingException));
        host.Restart();
        Assert.Equal(answered * Length, (await host.State()).Decisions);
    }
}

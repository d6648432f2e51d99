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
}

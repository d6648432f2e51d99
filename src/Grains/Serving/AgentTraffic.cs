using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace PsOrleans.Grains;

/// <summary>Counts the requests of a silo's agents, so that busy ones can be moved to another.</summary>
/// <param name="isCounted">False on a silo that has no cluster, where nobody takes the counts.</param>
internal sealed class AgentTraffic(bool isCounted)
{
    private ConcurrentDictionary<IGrainContext, StrongBox<int>> _counts = [];

    /// <summary>Only the agent's own grain may call it.</summary>
    public void Count(IGrainContext agent)
    {
        if (isCounted)
            _counts.GetOrAdd(agent, static _ => new StrongBox<int>()).Value++;
    }

    /// <summary>The counts since the last call.</summary>
    public List<(IGrainContext Agent, int Requests)> Take() =>
        [.. Interlocked.Exchange(ref _counts, []).Select(each => (each.Key, each.Value.Value))];
}

using System.Diagnostics;

namespace PsOrleans.Serving;

/// <summary>
/// Gathers the entries of the requests that share one commit. A handler checks its request in full before it appends an entry,
/// so a refusal changes nothing.
/// </summary>
/// <param name="agentKey">The agent's key.</param>
/// <param name="agent">The agent, to which each entry is applied at once.</param>
/// <param name="beliefs">Gives its belief.</param>
/// <param name="known">What the journal has under the ids and subjects that the requests name.</param>
internal sealed class RequestBatch(AgentKey agentKey, ServedAgent agent, BeliefCache beliefs, KnownEntries known)
{
    private bool _isRefreshed;

    public AgentKey AgentKey => agentKey;

    public KnownEntries Known => known;

    public ServedAgent Agent => agent;

    public AgentConfiguration Configuration => agent.Configuration;

    public List<Entry> Entries { get; } = [];

    /// <summary>The sum of its decisions' <see cref="ChosenArm.Regret"/>.</summary>
    public double Regret { get; set; }

    /// <summary>When the request in hand came, as a <see cref="Stopwatch"/> timestamp.</summary>
    public long? RequestArrivedAt { get; set; }

    /// <summary>An empty batch for more of the requests whose ids were looked up for this one.</summary>
    public RequestBatch Next() => new(agentKey, agent, beliefs, known);

    /// <summary>The deadline for a list of so many items in that request.</summary>
    public WorkDeadline DeadlineFor(int items) => new(items, RequestArrivedAt ?? Stopwatch.GetTimestamp());

    /// <summary>The agent as a decision would see it. The view holds until the next is made.</summary>
    /// <param name="context">The decision's context.</param>
    /// <param name="unlistedArms">How many arms it offers that the agent does not list.</param>
    /// <param name="at">A reading of the agent's clock. Defaults to the present one.</param>
    public AgentView View(double[]? context, int unlistedArms, double? at = null)
    {
        // Stale posteriors are rebuilt once in a batch. A reward that makes one stale again belongs to this same batch, so
        // its sender has had no answer yet, and cannot expect it to count.
        if (!_isRefreshed)
            agent.Posteriors.Refresh(agent.Now);
        _isRefreshed = true;

        var belief = beliefs.At(at ?? agent.NextTime.At, context, unlistedArms);
        var armIds = Configuration.ArmIds;
        var pending = new double[belief.ArmCount];
        for (var index = 0; index < armIds.Length; index++)
            pending[index] = agent.Posteriors.PendingPlays(armIds[index]);
        return new AgentView(Configuration, belief, pending, agent.Plays);
    }

    /// <summary>Applies an entry to the agent, and holds it for the commit.</summary>
    public void Append(Entry entry)
    {
        Entries.Add(entry);
        try
        {
            agent.Apply(entry);
            if (entry.Kind is EntryKind.Decision or EntryKind.Observation)
                SampleIfDue();
        }
        catch (Exception error)
        {
            // It must not pass for a refusal, after which the batch would commit an entry that cannot be replayed.
            throw new InvalidOperationException("A checked entry could not be applied.", error);
        }

        if (entry.HasCallerId || entry.Subject is not null)
            known.Add(entry);
    }

    /// <summary>Adds the belief at the agent's last step to its history, if a sample is due.</summary>
    public void SampleIfDue()
    {
        var history = agent.Snapshot.History;
        if (history.IsDue(agent.Step, agent.Now))
            history.Add(AgentViews.Sample(this, agent.Snapshot.LastAt), agent.Now);
    }
}

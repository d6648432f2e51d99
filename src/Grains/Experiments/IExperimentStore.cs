using PsOrleans.Bandits;

namespace PsOrleans.Grains;

/// <summary>Keeps experiments' finished work, by fingerprint.</summary>
internal interface IExperimentStore
{
    /// <summary>Records the experiment if it is new, and returns the work stored for it.</summary>
    Task<IReadOnlyList<StoredWork>> Open(string fingerprint, Experiment experiment);

    /// <summary>Stores all of the work or none. Each piece replaces those whose shards it covers.</summary>
    Task Save(string fingerprint, IReadOnlyList<StoredWork> work);
}

/// <summary>The merged tally of consecutive shards of one environment.</summary>
internal sealed record StoredWork(int Environment, int FirstShard, int Shards, Tally Tally);

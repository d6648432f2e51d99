using Orleans.Concurrency;
using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

[StatelessWorker]
[GrainType("archive")]
internal sealed class ArchiveGrain(IExperimentStore store) : Grain, IArchiveGrain
{
    private const int MaxListed = 1000;

    public Task<bool> HasTable(string hash) => store.HasTable(hash);

    public Task AddTable(TableChunk chunk) => store.AddTable(chunk);

    public Task Add(string run, string name, string description) => store.Add(run, name, description);

    public async Task<Immutable<RunStatus[]>> List() => new([.. await store.List("", MaxListed)]);

    public async Task<RunStatus> Find(string idOrName)
    {
        ServingException.Checking(() => Names.Check(idOrName, new("experiment")));
        var found = await store.List(idOrName, MaxListed);

        // A name such as "a" is also the start of other runs' ids.
        return (found.FindAll(run => run.Name == idOrName) is [_, ..] named ? named : found) switch
        {
            [] => throw ServingException.NoSuch("experiment", idOrName),
            [var only] => only with { Regret = await store.ReadRegret(only.Id) },
            var several => throw new ServingException(
                Refusal.BadInput,
                $"'{Spelling.Shorten(idOrName)}' fits {several.Count} experiments. "
                + $"Give an id, such as {RunKey.Short(several[0].Id)} for the newest."),
        };
    }

    public async Task<Immutable<Tally[]>> Tallies(string run, int environment) => new(await store.ReadTallies(run, environment));
}

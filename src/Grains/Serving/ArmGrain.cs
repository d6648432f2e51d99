using Orleans.Placement;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

[GrainType("arm")]
[PreferLocalPlacement]
[CollectionAgeLimit(Minutes = 5)]
internal sealed class ArmGrain(IJournal journal) : Grain, IArmGrain
{
    private Posterior? _posterior;

    private (long Agent, int Arm) Key => (this.GetPrimaryKeyLong(out var arm), int.Parse(arm!, provider: null));

    public async Task<Posterior?> Read() => _posterior = await journal.ReadPosterior(Key.Agent, Key.Arm);

    public async Task Fold(long after, Lesson[] lessons, Clock clock)
    {
        // Another activation may have stored more than this one has seen.
        if (after > (_posterior?.Moment.Position ?? 0) && !((await Read())?.Moment.Position >= after))
            throw new ServingException(Refusal.Unavailable, "the arm was deleted, or lacks earlier rewards.");

        var learner = new Learner(clock);
        var posterior = _posterior?.Copy() ?? learner.Start(lessons[0]);
        foreach (var lesson in lessons)
            learner.Learn(posterior, lesson);
        await journal.SavePosterior(Key.Agent, Key.Arm, posterior);
        _posterior = posterior;
    }

    public Task Delete()
    {
        _posterior = null;
        DeactivateOnIdle();
        return journal.SavePosterior(Key.Agent, Key.Arm, null);
    }
}

using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Tests;

public sealed class ClockTests
{
    private const long Second = TimeSpan.MillisecondsPerSecond;
    private const long Hour = TimeSpan.MillisecondsPerHour;
    private const long Day = TimeSpan.MillisecondsPerDay;
    private const long SwitchedOn = 20_000 * Day;

    private SteadyClock _clock;
    private long _uptime;

    // How wrong the reference is.
    private long _error;

    public ClockTests() => _clock = new SteadyClock(() => _uptime, "first", Reference, stored: null);

    private long Reference => SwitchedOn + _uptime + _error;

    /// <summary>How far the clock's time, its running time and its proven time are each ahead of the truth.</summary>
    private (long, long, long) Errors
    {
        get
        {
            var (now, running, proven) = _clock.Read();
            var truth = SwitchedOn + _uptime;
            return (now - truth, running - truth, proven - truth);
        }
    }

    [Theory]
    [InlineData(Day, "first")]
    [InlineData(-Day, "first")]
    [InlineData(Day, "another machine")]
    [InlineData(-Hour, null)]
    public void A_passing_jump_changes_nothing_even_for_a_silo_that_starts_in_it(long jump, string? boot)
    {
        Pass(10 * Second, error: jump);
        Assert.Equal((0, 0, 0), Errors);
        Restart(after: 20 * Second, boot);
        Pass(SteadyClock.Patience - (40 * Second), error: jump);
        Assert.Equal((0, 0, 0), Errors);
        Pass(Hour, error: 0);
        Assert.Equal((0, 0, 0), Errors);
    }

    [Fact]
    public void A_jump_while_the_silo_is_stopped_is_found_by_the_monotonic_clock()
    {
        _error = Day;
        Restart(after: 3 * Day, "first");
        Assert.Equal((0, 0, 0), Errors);
    }

    [Fact]
    public void A_reference_that_keeps_jumping_is_never_followed()
    {
        for (var jump = 1; jump <= 5; jump++)
            Pass(SteadyClock.Patience / 2, error: jump * Hour);
        Assert.Equal((0, 0, 0), Errors);
    }

    [Fact]
    public void A_lasting_correction_is_followed_over_restarts_and_deletes_nothing_until_it_is_proven()
    {
        Pass(SteadyClock.Patience / 2, error: Day);
        Restart(after: Second, "first");
        Pass((SteadyClock.Patience / 2) + Second, error: Day);
        Assert.Equal((Day, 0, 0), Errors);
        Pass(SteadyClock.ProofTime, error: Day);
        Assert.Equal((Day, 0, Day), Errors);
        Pass(SteadyClock.Patience + Second, error: -Hour);
        Assert.Equal((-Hour, 0, -Hour), Errors);
    }

    [Fact]
    public void A_machine_that_boots_with_a_clock_ahead_deletes_nothing_and_is_corrected_at_once()
    {
        _error = Day;
        Restart(after: Hour, "second");
        Assert.Equal((Day, Day, -Hour), Errors);
        Pass(Second, error: 0);
        Assert.Equal((0, Day, -Hour), Errors);
    }

    [Fact]
    public void A_machine_that_boots_in_the_past_goes_on_from_the_stored_time()
    {
        _error = -SwitchedOn;
        Restart(after: 10 * Second, "second");
        Assert.Equal((-10 * Second, -10 * Second, -10 * Second), Errors);
    }

    [Fact]
    public void A_small_difference_is_taken_away_gradually()
    {
        Pass(Second, error: -Second);
        Assert.Equal((-50, -50, -50), Errors);
        Pass(30 * Second, error: -Second);
        Assert.Equal((-Second, -Second, -Second), Errors);
    }

    [Theory]
    [InlineData("decisions")]
    [InlineData("wall")]
    public async Task An_agent_that_is_stored_in_the_future_goes_on_closing_windows(string clock)
    {
        var host = await MemoryHost.Create(
            Agents.Describe($"{{ arms: [a], clock: {clock}, rewardWindow: 90s, defaultReward: 0 }}"), Agents.Catalog);
        host.Now += Day;
        await host.Decide();
        host.Now -= Day;
        host.Restart();
        Assert.True((await host.Session()).WantsCheckpoint);
        await host.Checkpoint();
        var inTime = await host.Decide();
        var tooLate = await host.Decide();

        // Its time runs at nine tenths of the clock's pace, in memory or not.
        host.Restart();
        host.Now += 99 * Second;
        Assert.Equal(RewardStatus.Accepted, await host.Reward(inTime.Id, 1));
        host.Restart();
        host.Now += 2 * Second;
        Assert.Equal(RewardStatus.Late, await host.Reward(tooLate.Id, 1));
        Assert.Equal(3, (await host.Results()).Arms[0].Settled);

        host.Now += 10 * Day;
        var agent = (await host.Session()).Agent;
        Assert.Equal((host.Now, null), (agent.Now, agent.Snapshot.Lead));
    }

    [Fact]
    public async Task An_agent_in_the_future_prunes_only_what_has_truly_outlived_its_retention()
    {
        var host = await MemoryHost.Create(Agents.Describe("{ arms: [a], rewardWindow: 1m, retention: 12h }"), Agents.Catalog);
        var start = host.Now;
        host.Now += 1000 * Day;
        await host.Decide();
        host.Now = start;
        Assert.Equal(start - (12 * Hour), (await host.Session()).Agent.PruneBefore);
        host.Now += 11 * Hour;
        Assert.Equal(start - Hour, (await host.Session()).Agent.PruneBefore);
        host.Now += 3 * Hour;
        Assert.True((await host.Session()).Agent.PruneBefore > start + (1000 * Day));
    }

    private void Pass(long duration, long error)
    {
        _error = error;
        for (var passed = 0L; passed < duration; passed += Second)
        {
            _uptime += Second;
            _clock.Compare(() => Reference);
        }
    }

    private void Restart(long after, string? boot)
    {
        var stored = ClockState.Format.Read(ClockState.Format.Write(_clock.State));
        var otherStart = boot == "first" ? 0 : 123 * Day;
        _uptime += after;
        _clock = new SteadyClock(() => _uptime + otherStart, boot, Reference, stored);
    }
}

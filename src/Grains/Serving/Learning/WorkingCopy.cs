using PsOrleans.Bandits;
using PsOrleans.Contracts;

namespace PsOrleans.Grains;

/// <summary>What has not settled yet, as a snapshot holds it.</summary>
internal sealed record Unsettled
{
    /// <summary>The position of the last play that has settled along with all before it.</summary>
    public long After { get; set; }

    public Backlog Backlog { get; init; } = new();

    /// <summary>The plays after the backlog, step by step.</summary>
    public List<Play> Recent { get; init; } = [];

    /// <summary>Changes of parameters that wait for the plays before them.</summary>
    public List<Revision> Revisions { get; init; } = [];
}

internal sealed record Revision(int Track, Lesson Lesson);

/// <summary>
/// The arms' posteriors, plus the rewards that came after the oldest open decision. It is exact while at most
/// <see cref="Exact"/> plays follow that one. Older plays go to the backlog, and settle as they are read back from the journal.
/// </summary>
/// <param name="unsettled">Its state, which it changes in place.</param>
/// <param name="learner">Does the mathematics.</param>
/// <param name="isJoint">
/// Whether the arms share one posterior, which is track 0. Otherwise each has the track of its number.
/// </param>
internal sealed class WorkingCopy(Unsettled unsettled, Learner learner, bool isJoint)
{
    // With a backlog, rewards that came out of order are seen after at most this many milliseconds.
    private const int RebuildInterval = 250;

    private readonly List<Play> _recent = unsettled.Recent;
    private readonly Backlog _backlog = unsettled.Backlog;
    private long _rebuilt;
    private long _taughtUntil;
    private long _nextDefault;

    /// <summary>Only the benchmark of pooling raises it.</summary>
    public int Exact { get; set; } = 1024;

    public Dictionary<int, Track> Tracks { get; } = [];

    public Unsettled Unsettled => unsettled;

    public bool IsSettled => _recent.Count == 0 && _backlog.IsEmpty;

    /// <summary>How many plays have settled since it was made.</summary>
    public long SettledPlays { get; private set; }

    /// <summary>When the backlog's oldest play will have settled, as far as is known.</summary>
    public long BacklogDue { get; private set; }

    /// <summary>Gives a track its model from here on. A new track has no plays to wait for.</summary>
    public void Revise(int track, in Lesson lesson)
    {
        if (Tracks.ContainsKey(track))
        {
            unsettled.Revisions.Add(new Revision(track, lesson));
            Teach(track, lesson);
        }
        else
        {
            Tracks[track] = new Track(learner.Start(lesson), stored: 0);
            Tracks[track].Remember(lesson);
        }
    }

    public void Add(Play play, long now)
    {
        _recent.Add(play);
        if (play.LessonAt(now) is { } lesson)
            Teach(TrackOf(play), lesson);
        else if (play.Default is not null)
            _nextDefault = Math.Min(_nextDefault, play.Due);

        Advance(now);
        if (_recent.Count > 1 + Exact)
        {
            if (_backlog.IsEmpty)
                BacklogDue = _recent[0].Due;
            _backlog.Add(_recent[0], play.Moment.Step);
            _recent.RemoveAt(0);
        }
    }

    /// <param name="play">An open play, with the reward that has just come.</param>
    /// <param name="now">The time.</param>
    public void Reward(Play play, long now)
    {
        if (_recent.Count > 0 && play.Moment.Step - _recent[0].Moment.Step is >= 0 and var index)
        {
            _recent[(int)index] = play;
        }
        else
        {
            _backlog.Reward(play);
            if (play.Moment.Step == _backlog.Blocks[0].First.Step && play.IsSettled(now))
                BacklogDue = now;
        }

        if (play.LessonAt(now) is { } lesson)
            Teach(TrackOf(play), lesson);
        Advance(now);
    }

    /// <summary>Closes the windows of recent plays that are due, and settles as many of them as it can.</summary>
    public void Advance(long now)
    {
        if (now >= _nextDefault)
            TeachDefaults(now);
        _taughtUntil = now;
        if (!_backlog.IsEmpty)
            return;

        var count = 0;
        while (count < _recent.Count && _recent[count].IsSettled(now))
            Settle(_recent[count++], now);
        _recent.RemoveRange(0, count);
        SettleRevisions(before: _recent.Count > 0 ? _recent[0].Moment.Position : long.MaxValue);
    }

    /// <summary>Settles the backlog's oldest plays, as the journal has them, and says whether all of them had settled.</summary>
    public bool CatchUp(IEnumerable<Play> oldest, long now)
    {
        foreach (var track in Tracks.Values)
            track.IsStale = true;
        foreach (var play in oldest)
        {
            if (!play.IsSettled(now))
            {
                BacklogDue = play.Due;
                return false;
            }

            _backlog.Remove(play);
            Settle(play, now);
        }

        Advance(now);
        return true;
    }

    /// <summary>Brings every <see cref="Track.Current"/> up to date, unless there is a backlog and that was just done.</summary>
    public void Refresh(long now)
    {
        if (!_backlog.IsEmpty && now - _rebuilt < RebuildInterval)
            return;
        ILookup<int, Lesson>? revisions = null;
        foreach (var (number, track) in Tracks)
        {
            if (!track.IsStale)
                continue;
            revisions ??= unsettled.Revisions.ToLookup(each => each.Track, each => each.Lesson);
            Rebuild(number, track, revisions[number], now);
            _rebuilt = now;
        }
    }

    private void Rebuild(int number, Track track, IEnumerable<Lesson> revisions, long now)
    {
        bool IsNew(Lesson lesson) => lesson.Moment.Position > track.Settled.Moment.Position;

        // Any number of revisions may wait behind a backlog. Until that settles, the last stands in for all.
        Lesson[] laws = [.. revisions.Where(IsNew)];
        if (!_backlog.IsEmpty && laws is [var first, .., var last])
            laws = [first with { Law = last.Law }];

        var lessons = laws.Concat(RecentLessons(number, now)).Select(lesson => (lesson, (PooledRewards?)null))
            .Concat(_backlog.Lessons(isJoint ? null : number));
        (track.Current, track.IsStale) = (track.Settled.Copy(), false);
        foreach (var (lesson, pooled) in lessons.Where(each => IsNew(each.Item1)).OrderBy(each => each.Item1.Moment.Position))
        {
            // Pooled rewards have made-up positions, which a revision may have too.
            var moment = lesson.Moment with { Position = Math.Max(lesson.Moment.Position, track.Current.Moment.Position + 1) };
            learner.Learn(track.Current, lesson with { Moment = moment }, pooled);
        }
    }

    private int TrackOf(Play play) => isJoint ? 0 : play.Arm;

    private IEnumerable<Lesson> RecentLessons(int track, long now) =>
        _recent.Where(play => TrackOf(play) == track).Select(play => play.LessonAt(now)).OfType<Lesson>();

    // A removed arm has no track, and its rewards teach nothing.
    private void Teach(int number, in Lesson lesson)
    {
        if (!Tracks.TryGetValue(number, out var track))
            return;
        track.IsStale |= lesson.Moment.Position <= track.Current.Moment.Position;
        learner.Learn(track.Current, lesson);
    }

    private void TeachDefaults(long now)
    {
        _nextDefault = long.MaxValue;
        foreach (var play in _recent)
        {
            if (play.Default is null || play.Due <= _taughtUntil)
                continue;
            if (play.LessonAt(now) is { } lesson)
                Teach(TrackOf(play), lesson);
            else
                _nextDefault = Math.Min(_nextDefault, play.Due);
        }
    }

    private void Settle(Play play, long now)
    {
        SettleRevisions(before: play.Moment.Position);
        if (play.LessonAt(now) is { } lesson)
            Fold(TrackOf(play), lesson);
        unsettled.After = play.Moment.Position;
        SettledPlays++;
    }

    private void SettleRevisions(long before)
    {
        var (revisions, count) = (unsettled.Revisions, 0);
        for (; count < revisions.Count && revisions[count].Lesson.Moment.Position < before; count++)
            Fold(revisions[count].Track, revisions[count].Lesson);
        revisions.RemoveRange(0, count);
    }

    // After a crash, an arm grain may be ahead of its agent's snapshot.
    private void Fold(int number, in Lesson lesson)
    {
        if (Tracks.TryGetValue(number, out var track) && lesson.Moment.Position > track.Settled.Moment.Position)
        {
            learner.Learn(track.Settled, lesson);
            track.Remember(lesson);
        }
    }
}

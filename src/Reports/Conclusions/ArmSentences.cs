using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>Says which arm of a file is the best, how surely, and whether that changed.</summary>
internal sealed class ArmSentences(FileAnalysis analysis)
{
    // An arm that missed more than this share of the periods at either end is said to have run only for a time.
    private const double MissedShare = 0.2;

    private readonly ArmComparison _comparison = analysis.Comparison;
    private readonly PeriodTotals _totals = analysis.Comparison.Totals;
    private readonly ArmLeaderboard _leaderboard = analysis.Comparison.Current;
    private readonly Terms _terms = analysis.Terms;

    private string TopArm => _terms.Arm(_leaderboard.TopArm);

    private IEnumerable<Rival> Compared => _leaderboard.Rivals.Where(rival => rival.Lead is not null);

    /// <summary>The time that the leaderboard is about, unless that goes without saying.</summary>
    private string Scope => _leaderboard.From switch
    {
        _ when _comparison.KeepsChanging => " over the whole file",
        0 => "",
        var from => $" since {_terms.Start(from)}",
    };

    /// <summary>Whether there is a best arm, with no caution beside it.</summary>
    public bool HasClearBest => _leaderboard.IsClear && Cautions().All(caution => caution is null);

    public IEnumerable<string?> All()
    {
        if (_leaderboard.Rivals.Count == 0)
            return [$"{TopArm} is the only arm with rewards. It averages {_terms.Value(Average(_leaderboard.TopArm))}."];
        string?[] best = _leaderboard.IsClear ? Clear() : Unclear();
        return _comparison.KeepsChanging ? [Changes(), .. best, .. Cautions()] : [.. best, Changes(), .. Cautions()];
    }

    private double Average(int arm) => _totals.Average(arm, _leaderboard.From, _leaderboard.To);

    private (string TopArm, string Rival) Averages(int rival)
    {
        var distance = Average(_leaderboard.TopArm) - Average(rival);
        return (_terms.Value(Average(_leaderboard.TopArm), distance), _terms.Value(Average(rival), distance));
    }

    private string?[] Clear()
    {
        var closest = _leaderboard.Rivals.MinBy(rival => rival.Lead!.Value.Mean);
        var rival = _terms.Arm(closest.Arm);
        var lead = _terms.Difference(closest.Lead!.Value);
        var averages = Averages(closest.Arm);
        var rank = _leaderboard.Rivals.Count > 1 ? ", the next best" : "";
        var headline = $"{TopArm} is the best arm{_terms.Criterion}{Scope}";
        if (analysis.Goal.Sign() * (Average(_leaderboard.TopArm) - Average(closest.Arm)) > 0)
        {
            return
            [
                $"{headline}: it averages {averages.TopArm}, against {averages.Rival} for {rival}{rank}.",
                $"Its lead{(_totals.Count > 1 ? " at the same times" : "")} is {lead}.",
            ];
        }

        return
        [
            $"{headline}: at the same times, it leads {rival} by {lead}.",
            $"The plain averages, {averages.TopArm} and {averages.Rival}, mislead, since {rival} had more of its {_terms.Plays} "
                + "when all arms did well.",
        ];
    }

    private string?[] Unclear()
    {
        // Among many equal arms, the luckiest beats some of the others.
        var beaten = Compared.Where(rival => rival.IsBeaten && _comparison.ShowsDifference)
            .Select(rival => rival.Arm)
            .ToHashSet();
        var open = Compared.Where(rival => !beaten.Contains(rival.Arm)).ToList();
        var uncompared = _leaderboard.Rivals.Where(rival => rival.Lead is null).Select(rival => rival.Arm).ToList();
        return
        [
            $"The data cannot tell which arm is best{_terms.Criterion}{Scope}.",
            open.Count > 0 ? Undecided(open[0]) : $"{TopArm} averages {_terms.Value(Average(_leaderboard.TopArm))}.",
            open.Count > 1 ? $"{_terms.Arms(open.Skip(1).Select(rival => rival.Arm))} may be as good." : null,
            beaten.Count > 0 ? $"{TopArm} is ahead of {_terms.Arms(beaten)}." : null,
            uncompared.Count > 0 ? $"{TopArm} never ran at the same time as {_terms.Arms(uncompared)}." : null,
        ];
    }

    private string Undecided(Rival rival)
    {
        var averages = Averages(rival.Arm);
        var both = $"{TopArm} averages {averages.TopArm}, against {averages.Rival} for {_terms.Arm(rival.Arm)}";
        var lead = rival.Lead!.Value;
        if (double.IsInfinity(lead.HalfWidth))
            return $"{both}, but the file does not show how much rewards vary.";
        if (lead.Mean == 0)
            return $"{both}, and neither leads.";

        var ahead = lead.Mean > 0 ? TopArm : _terms.Arm(rival.Arm);
        var size = _terms.Difference(lead with { Mean = Math.Abs(lead.Mean) });
        return $"{both}. {(_totals.Count > 1 ? "At the same times, " : "")}{ahead} leads by {size}, which may be chance.";
    }

    private string Changes()
    {
        var regimes = _comparison.Regimes;
        if (_comparison.KeepsChanging)
        {
            return $"No arm stays the best: the lead changed at least {regimes.Count - 1} times, "
                + $"last to {_terms.Arm(regimes[^1].TopArm)} around {_terms.Start(regimes[^1].From)}.";
        }

        if (_comparison.LeaderReturned)
        {
            return $"The best arm changed for a time: {_terms.Arm(regimes[1].TopArm)} "
                + $"led from about {_terms.Start(regimes[1].From)} "
                + $"to {_terms.End(regimes[1].To)}.";
        }

        if (regimes.Count > 1)
        {
            var earlier = regimes.SkipLast(1)
                .Select(regime => $"{_terms.Arm(regime.TopArm)} led until about {_terms.End(regime.To)}");
            return $"The best arm changed: {string.Join(", then ", earlier)}.";
        }

        return _totals.Count > 1
            ? $"There is no sign that the best arm changed from {_terms.Start(0)} to {_terms.End(_totals.Count)}."
            : "The file cannot show whether that changed over time.";
    }

    private string?[] Cautions()
    {
        var cells = _totals[_leaderboard.TopArm];
        var missed = Math.Max(cells[0].Period - _leaderboard.From, _leaderboard.To - 1 - cells[^1].Period);
        var isPartTime = missed > MissedShare * (_leaderboard.To - _leaderboard.From);
        var isCost = analysis.File.LooksLikeCost && analysis.Goal == Goal.Maximize;
        var mayBeConfounded = analysis.History is { Log: { Probabilities.IsEmpty: true, Contexts: not null } };
        return
        [
            isPartTime ? $"{TopArm} ran only from {_terms.Start(cells[0].Period)} to {_terms.End(cells[^1].Period + 1)}." : null,
            RanOneAfterAnother() ? "The arms ran one after another, so a difference may be due to the time alone." : null,
            mayBeConfounded ? "If arms were chosen by context, use evaluate, which allows for that." : null,
            isCost ? $"Higher counts as better here: if {_terms.Reward ?? "the reward"} is a cost, add --minimize." : null,
        ];
    }

    // Such arms never run at the same time, so the whole log was made one period.
    private bool RanOneAfterAnother()
    {
        var history = analysis.History;
        if (_totals.Count > 1 || !_terms.HasDates || history.Steps <= history.Arms.Count)
            return false;
        var switches = history.Samples.Zip(history.Samples.Skip(1)).Count(pair => pair.First.Arm != pair.Second.Arm);
        return switches < history.Arms.Count;
    }
}

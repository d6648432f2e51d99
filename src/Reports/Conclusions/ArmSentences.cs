using PsOrleans.Bandits;

namespace PsOrleans.Reports;

/// <summary>Says which arm of a file is the best, how surely, and whether that changed.</summary>
internal sealed class ArmSentences(FileAnalysis analysis)
{
    // An arm that missed more than this share of the periods at either end is said to have run only for a time.
    private const double MissedShare = 0.2;

    private readonly ArmComparison _comparison = analysis.Comparison;
    private readonly PeriodTotals _totals = analysis.Comparison.Totals;
    private readonly Standing _standing = analysis.Comparison.Current;
    private readonly Terms _terms = analysis.Terms;

    private string Front => _terms.Arm(_standing.Front);

    private IEnumerable<Rival> Met => _standing.Rivals.Where(rival => rival.Lead is not null);

    /// <summary>The time that the standing is about, unless that goes without saying.</summary>
    private string Scope =>
        _comparison.KeepsChanging ? " over the whole file" : _standing.From > 0 ? $" since {_terms.Start(_standing.From)}" : "";

    /// <summary>Whether there is a best arm, with nothing that casts doubt on it.</summary>
    public bool IsSettled => _standing.IsClear && Cautions().All(caution => caution is null);

    public IEnumerable<string?> All()
    {
        if (_standing.Rivals.Count == 0)
            return [$"{Front} is the only arm with rewards. It averages {_terms.Value(Average(_standing.Front))}."];
        string?[] best = _standing.IsClear ? Clear() : Unclear();
        return _comparison.KeepsChanging ? [Changes(), .. best, .. Cautions()] : [.. best, Changes(), .. Cautions()];
    }

    private double Average(int arm) => _totals.Average(arm, _standing.From, _standing.To);

    private (string Front, string Rival) Averages(int rival)
    {
        var distance = Average(_standing.Front) - Average(rival);
        return (_terms.Value(Average(_standing.Front), distance), _terms.Value(Average(rival), distance));
    }

    private string?[] Clear()
    {
        var closest = _standing.Rivals.MinBy(rival => rival.Lead!.Value.Mean);
        var rival = _terms.Arm(closest.Arm);
        var lead = _terms.Difference(closest.Lead!.Value);
        var averages = Averages(closest.Arm);
        var rank = _standing.Rivals.Count > 1 ? ", the next best" : "";
        var headline = $"{Front} is the best arm{_terms.Criterion}{Scope}";
        if (analysis.Goal.Sign() * (Average(_standing.Front) - Average(closest.Arm)) > 0)
        {
            return
            [
                $"{headline}: it averages {averages.Front}, against {averages.Rival} for {rival}{rank}.",
                $"Its lead{(_totals.Count > 1 ? " at the same times" : "")} is {lead}.",
            ];
        }

        return
        [
            $"{headline}: at the same times, it leads {rival} by {lead}.",
            $"The plain averages, {averages.Front} and {averages.Rival}, mislead, since {rival} had more of its {_terms.Plays} "
                + "when all arms did well.",
        ];
    }

    private string?[] Unclear()
    {
        // Among many equal arms, the luckiest beats some of the others.
        var beaten = Met.Where(rival => rival.IsBeaten && _comparison.ShowsDifference).Select(rival => rival.Arm).ToHashSet();
        var open = Met.Where(rival => !beaten.Contains(rival.Arm)).ToList();
        var unmet = _standing.Rivals.Where(rival => rival.Lead is null).Select(rival => rival.Arm).ToList();
        return
        [
            $"The data cannot tell which arm is best{_terms.Criterion}{Scope}.",
            open.Count > 0 ? Undecided(open[0]) : $"{Front} averages {_terms.Value(Average(_standing.Front))}.",
            open.Count > 1 ? $"{_terms.Arms(open.Skip(1).Select(rival => rival.Arm))} may be as good." : null,
            beaten.Count > 0 ? $"{Front} is ahead of {_terms.Arms(beaten)}." : null,
            unmet.Count > 0 ? $"{Front} never ran at the same time as {_terms.Arms(unmet)}." : null,
        ];
    }

    private string Undecided(Rival rival)
    {
        var averages = Averages(rival.Arm);
        var both = $"{Front} averages {averages.Front}, against {averages.Rival} for {_terms.Arm(rival.Arm)}";
        var lead = rival.Lead!.Value;
        if (double.IsInfinity(lead.HalfWidth))
            return $"{both}, but the file does not show how much rewards vary.";
        if (lead.Mean == 0)
            return $"{both}, and neither leads.";

        var ahead = lead.Mean > 0 ? Front : _terms.Arm(rival.Arm);
        var size = _terms.Difference(lead with { Mean = Math.Abs(lead.Mean) });
        return $"{both}. {(_totals.Count > 1 ? "At the same times, " : "")}{ahead} leads by {size}, which may be chance.";
    }

    private string Changes()
    {
        var eras = _comparison.Eras;
        if (_comparison.KeepsChanging)
        {
            return $"No arm stays the best: the lead changed at least {eras.Count - 1} times, "
                + $"last to {_terms.Arm(eras[^1].Front)} around {_terms.Start(eras[^1].From)}.";
        }

        if (_comparison.HasInterlude)
        {
            return $"The best arm changed for a time: {_terms.Arm(eras[1].Front)} led from about {_terms.Start(eras[1].From)} "
                + $"to {_terms.End(eras[1].To)}.";
        }

        if (eras.Count > 1)
        {
            var earlier = eras.SkipLast(1).Select(era => $"{_terms.Arm(era.Front)} led until about {_terms.End(era.To)}");
            return $"The best arm changed: {string.Join(", then ", earlier)}.";
        }

        return _totals.Count > 1
            ? $"There is no sign that the best arm changed from {_terms.Start(0)} to {_terms.End(_totals.Count)}."
            : "The file cannot show whether that changed over time.";
    }

    private string?[] Cautions()
    {
        var cells = _totals[_standing.Front];
        var missed = Math.Max(cells[0].Period - _standing.From, _standing.To - 1 - cells[^1].Period);
        var isPartTime = missed > MissedShare * (_standing.To - _standing.From);
        var isCost = analysis.File.LooksLikeCost && analysis.Goal == Goal.Maximize;
        var mayBeConfounded = analysis.History is { Log: { Probabilities.IsEmpty: true, Contexts: not null } };
        return
        [
            isPartTime ? $"{Front} ran only from {_terms.Start(cells[0].Period)} to {_terms.End(cells[^1].Period + 1)}." : null,
            RanOneAfterAnother() ? "The arms ran one after another, so a difference may be due to the time alone." : null,
            mayBeConfounded ? "If arms were chosen by context, use evaluate, which allows for that." : null,
            isCost ? $"Higher counts as better here: if {_terms.Reward ?? "the reward"} is a cost, add --minimize." : null,
        ];
    }

    // Such arms never meet in a log, which is then a single period.
    private bool RanOneAfterAnother()
    {
        var history = analysis.History;
        if (_totals.Count > 1 || !_terms.HasDates || history.Steps <= history.Arms.Count)
            return false;
        var switches = history.Samples.Zip(history.Samples.Skip(1)).Count(pair => pair.First.Arm != pair.Second.Arm);
        return switches < history.Arms.Count;
    }
}

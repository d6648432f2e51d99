using System.Text.RegularExpressions;

namespace PsOrleans.Data;

/// <summary>Reads what the words of a header say about its column.</summary>
internal static partial class HeaderWords
{
    // Each name is a header's words, run together.
    private static readonly Dictionary<string, Meaning> MeaningByName = new (Meaning Meaning, string Names)[]
    {
        (Meaning.Plays, "impressions impr imps visitors users trials plays pulls exposures recipients sent sends delivered"),
        (Meaning.PossiblyPlays, "n count total samples sessions views pageviews visits requests attempts traffic shown displays"),
        (Meaning.Plays, "samplesize participants emailssent impressionen besucher visiteurs impresiones visitantes"),
        (Meaning.Successes, "clicks conversions conv successes purchases orders signups opens installs leads wins results"),
        (Meaning.Successes, "transactions subscriptions registrations enrollments responses bookings taps convertedusers"),
        (Meaning.Successes, "klicks clics cliques konversionen conversiones"),
        (Meaning.Failures, "failures nonconversions nonclicks misses losses"),
        (Meaning.Outcome, "click clicked conversion converted success purchase purchased opened retained retention signup"),
        (Meaning.Amount, "revenue sales profit earnings income sum convvalue conversionvalue"),
        (Meaning.Value, "reward rewards value y outcome payoff score"),
        (Meaning.Rate, "ctr cvr cr conversionrate convrate clickrate clickthroughrate openrate successrate rate"),
        (Meaning.Mean, "mean avg average"),
        (Meaning.StandardDeviation, "sd std stdev stddev standarddeviation"),
        (Meaning.Variance, "var variance"),
        (Meaning.SumOfSquares, "sumsq sumsquares sumofsquares"),
    }.SelectMany(group => group.Names.Split(' ').Select(name => (name, group.Meaning))).ToDictionary();

    // Words that change no measure, as in "total clicks" and "# of visitors".
    private static readonly HashSet<string> Qualifiers =
        Set("total num number of no n nb count sum unique daily all link website cum cumulative running");

    private static readonly HashSet<string> Costs = Set(
        "latency delay cost costs spend spent cpc cpa cpm loss regret error errors ms millis rtt ping ttfb wait churn bounce");

    private static readonly HashSet<string> Times = Set(
        "time times date day days weekday hour hours minute minutes seconds sec secs week weeks month year elapsed since");

    public static HashSet<string> Set(string words) => [.. words.Split(' ')];

    /// <summary>Where each word of a header stands. Words end at marks and spaces, and where camelCase turns.</summary>
    public static List<Range> Ranges(string header) =>
        [.. Word().Matches(header).Select(word => word.Index..(word.Index + word.Length))];

    /// <summary>A header's words, in lower case.</summary>
    public static List<string> Of(string header) => Ranges(header).ConvertAll(word => header[word].ToLowerInvariant());

    public static string WithoutUnit(string header) => header.Split('(', '[')[0];

    /// <summary>A header's words run together, without its unit.</summary>
    public static string Fold(string header) => string.Concat(Of(WithoutUnit(header)));

    public static Meaning MeaningOf(string header)
    {
        var words = Of(WithoutUnit(header));
        if (ExactMeaning(words) is not Meaning.Unknown and var measure)
            return measure;
        if (words is [.., "rate" or "ctr" or "cvr" or "pct" or "percent"] || header.Contains('%'))
            return Meaning.Rate;
        if (words.Any(word => word is "mean" or "avg" or "average" or "per"))
            return Meaning.Mean;
        if (words.Select(MeaningByName.GetValueOrDefault).FirstOrDefault(Meanings.IsSpread) is not Meaning.Unknown and var spread)
            return spread;
        return IsCost(header) ? Meaning.Cost : Meaning.Unknown;
    }

    /// <summary>The meaning of these words if they name a measure and nothing else, or else Unknown.</summary>
    public static Meaning ExactMeaning(IReadOnlyList<string> words)
    {
        if (MeaningByName.TryGetValue(string.Concat(words), out var measure))
            return measure;
        var plain = words.Where(word => !Qualifiers.Contains(word)).ToList();
        var name = string.Concat(plain);

        // "Click count" is "clicks".
        var isCounted = words.Any(word => word is "count" or "num" or "n" or "number");
        if ((isCounted && MeaningByName.TryGetValue($"{name}s", out measure)) || MeaningByName.TryGetValue(name, out measure))
            return measure;
        return plain is [var only] && Costs.Contains(only) ? Meaning.Cost : Meaning.Unknown;
    }

    /// <summary>The words of a header that name any measure, such as "clicks" in "east_clicks".</summary>
    public static IEnumerable<string> MeasureWords(string header) =>
        Of(header).Where(word => word.Length > 1 && ExactMeaning([word]) != Meaning.Unknown);

    public static bool IsCost(string header) => Of(header).Any(Costs.Contains) || WaitingTime().IsMatch(header);

    public static bool IsId(string header) => Of(header) is [.., "id" or "uid" or "userid" or "uuid"];

    public static bool MentionsTime(string header) => Of(header).Any(Times.Contains);

    public static bool IsRunning(string header) =>
        Of(header).Any(word => word is "cum" or "cumul" or "cumulative" or "running" or "cumsum");

    /// <summary>Whether a header says that its numbers are percentages, as in "CTR (%)".</summary>
    public static bool IsPercent(string header) =>
        header.Contains('%') || Of(header).Any(word => word is "pct" or "percent" or "percentage");

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})\p{N}*|\p{Lu}?[\p{Ll}\p{Lo}\p{M}\p{N}]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"(response|load|wait|travel|run)[\s_-]?time", RegexOptions.IgnoreCase)]
    private static partial Regex WaitingTime();
}

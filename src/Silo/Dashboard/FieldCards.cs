using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>
/// Which fields matter to a contextual agent, how fast each drifts, and the best arm for their commonest values.
/// </summary>
internal sealed class FieldCards(AgentOverview agent)
{
    // A field with a smaller probability of mattering is only named.
    private const double MinProbability = 0.8;
    private const int MaxCards = 9;
    private const int MaxOthers = 20;

    /// <summary>Null for an agent of another model.</summary>
    public Html? Render()
    {
        if (agent.State.Fields is not { } fields)
            return null;

        var shown = fields.Where(field => field.ChanceMatters >= MinProbability).Take(MaxCards).ToList();
        return $"""
            <section id="fields">
            <h2 class="section">What matters <small>in recent requests</small></h2>
            <div class="cards narrow">{shown.Select(Card)}</div>
            {Others([.. fields.Except(shown)])}
            </section>
            """;
    }

    private static Html Drift(FieldState field) => Quantities.HalfLife(field.HalfLife, field.HalfLifeSeconds) is { } halfLife
        ? Markup.Figure("Half-life", $"roughly {halfLife}")
        : Markup.Figure("Drift", "none seen");

    private static Html Value(FieldValueState value) =>
        $"<dt>{value.Value} <small>{100 * value.Share:0}%</small></dt><dd>{value.BestArm}</dd>";

    private Html? Others(List<FieldState> others)
    {
        if (agent.State.Fields is [])
            return $"<p>No recent request had a context. <a href='#snippet'>See how to send one</a>.</p>";
        if (others.Count == 0)
            return null;

        var names = string.Join(", ", others.Take(MaxOthers).Select(field => field.Name));
        var more = others.Count > MaxOthers ? ", and more" : "";
        return $"<p class='note'>Little or no effect is seen so far for: {names}{more}.</p>";
    }

    private Html Card(FieldState field)
    {
        var effect = agent.IsRate ? $"{Quantities.Amount(100 * field.Effect)} points" : Quantities.Amount(field.Effect);
        Html values = $"<dl class='values'><dt><b>Value</b></dt><dd><b>Best arm</b></dd>{field.Values.Select(Value)}</dl>";
        return $"""
            <article>
            <h3>{field.Name} {Markup.BadgeIf(field.IsFeature, "arm's feature")}</h3>
            <dl>{Markup.Figure("Probability that it matters", Numbers.Probability(field.ChanceMatters))}
            {Markup.Figure("Typical effect", effect)}{Drift(field)}</dl>
            {(field.Values.Count > 0 ? values : null)}
            </article>
            """;
    }
}

using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>
/// Which fields matter to a contextual agent, how fast each drifts, and the best arm for their commonest values.
/// </summary>
internal sealed class FieldCards(AgentOverview agent)
{
    // A field with a smaller chance of mattering is only named.
    private const double MinChance = 0.8;
    private const int MaxCards = 9;
    private const int MaxOthers = 20;

    /// <summary>Null for an agent of another model.</summary>
    public Html? Render()
    {
        if (agent.State.Fields is not { } fields)
            return null;

        var shown = fields.Where(field => field.ChanceMatters >= MinChance).Take(MaxCards).ToList();
        return $"""
            <section id="fields">
            <h2 class="section">What matters <small>in recent requests</small></h2>
            <div class="cards narrow">{shown.Select(Card)}</div>
            {Others([.. fields.Except(shown)])}
            </section>
            """;
    }

    private static string Drift(FieldState field) => field switch
    {
        { HalfLifeSeconds: { } seconds } => $"half-life of roughly {Numbers.Duration(seconds)}",
        { HalfLife: { } steps } => $"half-life of roughly {Numbers.Rough(steps)} decisions",
        _ => "none seen",
    };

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
        var effect = agent.IsRate ? $"{AgentOverview.Amount(100 * field.Effect)} points" : AgentOverview.Amount(field.Effect);
        Html values = $"<dl class='values'><dt><b>Value</b></dt><dd><b>Best arm</b></dd>{field.Values.Select(Value)}</dl>";
        return $"""
            <article>
            <h3>{field.Name} {(field.IsFeature ? Html.Of($"<span class='badge'>arm's feature</span>") : null)}</h3>
            <dl><dt>Chance that it matters</dt><dd>{AgentOverview.Chance(field.ChanceMatters)}</dd>
            <dt>Typical effect</dt><dd>{effect}</dd><dt>Drift</dt><dd>{Drift(field)}</dd></dl>
            {(field.Values.Count > 0 ? values : null)}
            </article>
            """;
    }
}

using PsOrleans.Contracts;
using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>
/// An agent's latest changes, as a list and as marks on its charts, with the same numbers in both. The first change creates the
/// agent, and has no number.
/// </summary>
internal sealed class ChangeList(AgentOverview agent, ChangePage page)
{
    private const int MaxListed = 6;

    public List<Marker> MarkersOn(Timeline timeline)
    {
        if (!timeline.IsByDate)
            return [];

        var markers =
            from change in page.Changes.Index().Skip(1)
            let seconds = (double)change.Item.Time.ToUnixTimeMilliseconds() / TimeSpan.MillisecondsPerSecond
            where seconds >= timeline.Axis.Low && seconds <= timeline.Axis.High
            select new Marker(seconds, $"{change.Index}", change.Item.Summary);
        return [.. markers.TakeLast(MaxListed)];
    }

    public Html Render()
    {
        var changes = page.Changes.Index().ToList();
        var rows = changes.TakeLast(MaxListed).Reverse().Select(change => Html.Of($"""
            <li><b>{(change.Index > 0 ? $"{change.Index}" : "")}</b><time>{change.Item.Time:d MMM yyyy, HH:mm} UTC</time>
            <span>{change.Item.Summary}</span></li>
            """));
        Html others = $"""
            <p><small>{(page.Next is null ? "There are earlier ones." : "There are earlier and later ones.")}
            <code>GET /{agent.ApiPath}/changes</code> lists them all.</small></p>
            """;
        return $"""
            <article class="across"><h3>Changes</h3><ul class="changes">{rows}</ul>
            {(changes.Count > MaxListed ? others : null)}</article>
            """;
    }
}

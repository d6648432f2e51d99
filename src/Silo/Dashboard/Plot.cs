using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>A line, or the area between two. Its style is its classes in dashboard.css.</summary>
internal sealed record Shape(
    string Style, IReadOnlyList<(double X, double Y)> Top, IReadOnlyList<(double X, double Y)>? Bottom = null);

/// <summary>A labelled vertical line, with a longer text for a pointer that rests on it.</summary>
internal sealed record Marker(double X, string Label, string Text);

/// <summary>Draws charts as SVG. The shapes stretch with the page and the text does not, so they read on a phone too.</summary>
internal static class Plot
{
    public const int Colours = 8;

    public static Html Draw(string description, Axis x, Axis y, IEnumerable<Shape> shapes, IEnumerable<Marker>? markers = null)
    {
        var rows = y.Ticks.Select(tick => (Text: y.Write(tick), At: $"{100 * (1 - y.Share(tick)):0.#}%")).Select(row => Html.Of(
            $"<line x2='100%' y1='{row.At}' y2='{row.At}'/><text class='y' x='-6' y='{row.At}'>{row.Text}</text>"));
        var columns = x.Ticks.Select(tick =>
            Html.Of($"<text class='x' x='{100 * x.Share(tick):0.#}%' y='100%' dy='18'>{x.Write(tick)}</text>"));
        var paths = shapes.Where(shape => shape.Top.Any(point => double.IsFinite(point.Y)))
            .Select(shape => Html.Of($"<path class='{shape.Style}' d='M{Points(shape)}'/>"));
        var rules = markers?.Select(marker => Html.Of($"""
            <svg class="marker" x="{100 * x.Share(marker.X):0.#}%"><title>{marker.Text}</title>
            <line y2="100%"/><text class="x" y="-4">{marker.Label}</text></svg>
            """));
        return $"""
            <div class="plot"><svg role="img" aria-label="{description}">
            <text y="-4">{(y.Origin is { } origin ? $"from {origin:G14}" : "")}</text>{rows}{columns}
            <svg viewBox="0 0 1000 1000" preserveAspectRatio="none">{paths}</svg>{rules}</svg></div>
            """;

        string Points(Shape shape) => string.Join(' ', shape.Top.Concat(shape.Bottom?.Reverse() ?? [])
            .Where(point => double.IsFinite(point.Y))
            .Select(point => $"{1000 * x.Share(point.X):0.#},{1000 * (1 - y.Share(point.Y)):0}"));
    }

    public static Html Swatch(string style) =>
        $"<svg class='swatch' aria-hidden='true'><path class='line {style}' d='M0,6H24'/></svg>";

    public static Html Legend(IEnumerable<(string Name, string Style)> entries) =>
        $"<ul class='legend'>{entries.Select(entry => Html.Of($"<li>{Swatch(entry.Style)}{entry.Name}</li>"))}</ul>";
}

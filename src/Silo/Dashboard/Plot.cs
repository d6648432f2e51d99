namespace PsOrleans.Silo;

/// <summary>A line, or the area between two. Its style is its classes in dashboard.css.</summary>
internal sealed record Shape(string Style, IReadOnlyList<(double X, double Y)> Top, IReadOnlyList<(double X, double Y)>? Bottom = null);

/// <summary>A range of values, and how its ticks are written.</summary>
internal sealed record Axis(double Low, double High, Func<double, string>? Label = null)
{
    /// <summary>Round values, unless it is given others.</summary>
    public IReadOnlyList<double> Ticks
    {
        get => field ?? [.. Enumerable.Range(0, 6).Select(i => (Math.Ceiling(Low / Step) + i) * Step).Where(tick => tick <= High)];
        init;
    }

    private double Step => Math.Pow(10, Math.Floor(Math.Log10((High - Low) / 4))) is var unit
        ? unit * ((High - Low) / unit) switch { < 9 => 2, < 22 => 5, _ => 10 }
        : 0;

    /// <summary>Holds the values, with a margin.</summary>
    public static Axis Around(IEnumerable<double> values)
    {
        var finite = values.Where(double.IsFinite).DefaultIfEmpty().ToList();
        var (low, high) = (finite.Min(), finite.Max());
        var margin = high - low > 1e-9 * Math.Abs(high) + 1e-100 ? (high - low) / 20 : Math.Max(Math.Abs(high) / 10, 0.5);
        return new Axis(low - margin, high + margin);
    }

    public string Write(double tick) => Label?.Invoke(tick) ?? (Math.Abs(tick) < Step / 2, Step) switch
    {
        (true, _) => "0",
        (_, >= 1e9) => $"{tick / 1e9:N0}G",
        (_, >= 1e6) => $"{tick / 1e6:N0}M",
        (_, >= 1e4) => $"{tick / 1e3:N0}k",
        (_, >= 1) => $"{tick:N0}",
        _ => $"{tick:G10}",
    };

    public double Share(double value) => Math.Clamp((value - Low) / (High - Low), -10, 10);
}

/// <summary>Draws charts as SVG. The shapes stretch with the page and the text does not, so they read on a phone too.</summary>
internal static class Plot
{
    public const int Colours = 8;

    public static Html Draw(string description, Axis x, Axis y, IEnumerable<Shape> shapes)
    {
        var rows = y.Ticks.Select(tick => (Text: y.Write(tick), At: $"{100 * (1 - y.Share(tick)):0.#}%")).Select(row => Html.Of(
            $"<line x2='100%' y1='{row.At}' y2='{row.At}'/><text class='y' x='-6' y='{row.At}'>{row.Text}</text>"));
        var columns = x.Ticks.Select(tick => Html.Of($"<text class='x' x='{100 * x.Share(tick):0.#}%' y='100%' dy='18'>{x.Write(tick)}</text>"));
        var paths = shapes.Select(shape => Html.Of($"<path class='{shape.Style}' d='M{Points(shape)}'/>"));
        return $"""
            <div class="plot"><svg role="img" aria-label="{description}">{rows}{columns}
            <svg viewBox="0 0 1000 1000" preserveAspectRatio="none">{paths}</svg></svg></div>
            """;

        string Points(Shape shape) => string.Join(' ', shape.Top.Concat(shape.Bottom?.Reverse() ?? [])
            .Where(point => double.IsFinite(point.Y))
            .Select(point => $"{1000 * x.Share(point.X):0.#},{1000 * (1 - y.Share(point.Y)):0}"));
    }

    public static Html Swatch(string style) => $"<svg class='swatch' aria-hidden='true'><path class='line {style}' d='M0,6H24'/></svg>";

    public static Html Legend(IEnumerable<(string Name, string Style)> entries) =>
        $"<ul class='legend'>{entries.Select(entry => Html.Of($"<li>{Swatch(entry.Style)}{entry.Name}</li>"))}</ul>";
}

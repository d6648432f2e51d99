using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>Small pieces that several pages of the dashboard have. A style is a class in dashboard.css.</summary>
internal static class Markup
{
    public static Html? BadgeIf(bool isShown, string text, string style = "") =>
        isShown ? Html.Of($" <span class='badge {style}'>{text}</span>") : null;

    /// <summary>A row of a description list.</summary>
    public static Html Figure(string name, string value) => $"<dt>{name}</dt><dd>{value}</dd>";

    /// <summary>A link to one of several views of a page.</summary>
    public static Html Tab(string link, string label, bool isCurrent) =>
        $"<a href='{link}' aria-current='{(isCurrent ? "true" : "false")}'>{label}</a>";
}

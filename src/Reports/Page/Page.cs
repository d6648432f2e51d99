using System.Text;

namespace PsOrleans.Reports;

/// <summary>Builds an HTML page that needs no other file and runs no script. All that it is given is shown as text.</summary>
internal sealed class Page(string title)
{
    private readonly List<Html> _body = [];

    public void Heading(string text) => _body.Add($"<h2>{text}</h2>\n");

    public void Paragraph(string text) => _body.Add($"<p>{text}</p>\n");

    public void Conclusion(Conclusion conclusion)
    {
        if (conclusion.Paragraphs.Count > 0)
            _body.Add($"<div class='conclusion'>{conclusion.Paragraphs.Select(text => Html.Of($"<p>{text}</p>"))}</div>\n");
    }

    /// <summary>Shows as a sentence what the terminal shows after "note:".</summary>
    public void Notice(string text) => Paragraph(Terms.Capitalized(text));

    public void NextSteps(IReadOnlyList<NextStep> steps)
    {
        if (steps.Count > 0)
            Heading("What to run next");
        foreach (var step in steps)
            _body.Add($"<p>{step.Purpose}:</p><pre class='commands'>{string.Join('\n', step.Lines)}</pre>\n");
    }

    public void Code(string summary, string code) =>
        _body.Add($"<details><summary>{summary}</summary><pre>{code}</pre></details>\n");

    public void Table(TextTable table)
    {
        var rows = table.Rows.Select(row => Row("td", row));
        _body.Add($"<div class='scroll'><table><thead>{Row("th", table.Header)}</thead><tbody>{rows}</tbody></table></div>\n");

        Html Row(string tag, IReadOnlyList<string> cells) =>
            $"<tr>{cells.Select((cell, column) => Cell(tag, cell, column))}</tr>\n";

        Html Cell(string tag, string text, int column) =>
            $"<{tag}{(column < table.TextColumns ? "" : " class=number")}>{text}</{tag}>";
    }

    public void Pictures(IEnumerable<Picture> pictures) => _body.Add($"<div class='plots'>{pictures.Select(Image)}</div>\n");

    public void Write(Stream output)
    {
        Html page = $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <title>{title}</title>
            <style>{Html.Resource(typeof(Page).Assembly, "report.css")}</style>
            </head>
            <body><main>
            <h1>{title}</h1>
            {_body}</main></body>
            </html>

            """;
        output.Write(Encoding.UTF8.GetBytes($"{page}"));
    }

    private static Html Image(Picture picture)
    {
        var chart = picture.Chart;
        return $"""
            <picture><source media="(max-width: 560px)" srcset="{DataUrl(picture.NarrowSvg)}">
            <img alt="{chart.Title}: {chart.YLabel} against {chart.XLabel}" src="{DataUrl(picture.Svg)}"></picture>
            """;
    }

    private static string DataUrl(string svg) =>
        $"data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(svg))}";
}

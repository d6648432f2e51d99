using System.Net;
using System.Text;

namespace PsOrleans.Reports;

/// <summary>Builds an HTML page that needs no other file and runs no script. All that it is given is shown as text.</summary>
internal sealed class Page(string title)
{
    private readonly StringBuilder _body = new();

    public void Heading(string text) => _body.Append("<h2>").Append(Encode(text)).Append("</h2>\n");

    public void Paragraph(string text) => _body.Append("<p>").Append(Encode(text)).Append("</p>\n");

    public void Code(string summary, string code, bool open = false) =>
        _body.Append(open ? "<details open><summary>" : "<details><summary>")
            .Append(Encode(summary))
            .Append("</summary><pre>")
            .Append(Encode(code))
            .Append("</pre></details>\n");

    public void Table(TextTable table)
    {
        void Row(string tag, IReadOnlyList<string> cells) =>
            _body.Append("<tr>")
                .AppendJoin(
                    "",
                    cells.Select(
                        (cell, column) =>
                            $"<{tag}{(column < table.TextColumns ? "" : " class=\"number\"")}>{Encode(cell)}</{tag}>"))
                .Append("</tr>\n");

        _body.Append("<div class=\"scroll\"><table><thead>");
        Row("th", table.Header);
        _body.Append("</thead><tbody>");
        foreach (var row in table.Rows)
            Row("td", row);
        _body.Append("</tbody></table></div>\n");
    }

    public void Pictures(IEnumerable<Picture> pictures) =>
        _body.Append("<div class=\"plots\">")
            .AppendJoin(
                "\n",
                pictures.Select(picture =>
                {
                    var (chart, svg) = (picture.Chart, Convert.ToBase64String(Encoding.UTF8.GetBytes(picture.Svg)));
                    return $"<img alt=\"{Encode($"{chart.Title}: {chart.YLabel} against {chart.XLabel}")}\" src=\"data:image/svg+xml;base64,{svg}\">";
                }))
            .Append("</div>\n");

    public void Write(Stream output)
    {
        using var style = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("report.css")!);
        output.Write(Encoding.UTF8.GetBytes($"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <title>{Encode(title)}</title>
            <style>{style.ReadToEnd()}</style>
            </head>
            <body><main>
            <h1>{Encode(title)}</h1>
            {_body}</main></body>
            </html>

            """));
    }

    private static string Encode(string text) => WebUtility.HtmlEncode(text);
}

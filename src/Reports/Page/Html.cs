using System.Net;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;

namespace PsOrleans.Reports;

/// <summary>
/// Markup, written as an interpolated string. Whatever fills a hole is shown as text, unless it is markup itself.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Html(int literalLength, int holes)
{
    private const int UsualHoleLength = 8;

    private readonly StringBuilder _markup = new(literalLength + (UsualHoleLength * holes));

    /// <summary>Makes an interpolated string markup where the compiler cannot tell that it is wanted.</summary>
    public static Html Of(Html markup) => markup;

    /// <summary>One of an assembly's own style sheets or scripts, as it is.</summary>
    public static Html Resource(Assembly assembly, string name)
    {
        using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
        var markup = new Html(0, 0);
        markup.AppendLiteral(reader.ReadToEnd().ReplaceLineEndings("\n"));
        return markup;
    }

    public void AppendLiteral(string markup) => _markup.Append(markup);

    public void AppendFormatted<T>(T value, string? format = null)
    {
        _markup.Append(value switch
        {
            Html markup => markup.ToString(),
            IEnumerable<Html?> parts => string.Concat(parts),
            IFormattable number => WebUtility.HtmlEncode(number.ToString(format, null)),
            _ => WebUtility.HtmlEncode(value?.ToString()),
        });
    }

    public override string ToString() => _markup.ToString();
}

using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace PsOrleans.Silo;

/// <summary>Markup, written as an interpolated string. Whatever fills a hole is shown as text, unless it is markup itself.</summary>
[InterpolatedStringHandler]
internal sealed class Html(int literalLength, int holes)
{
    private readonly StringBuilder _markup = new(literalLength + (8 * holes));

    public static Html Empty => new(0, 0);

    /// <summary>Makes an interpolated string markup where the compiler cannot tell that it is wanted.</summary>
    public static Html Of(Html markup) => markup;

    public void AppendLiteral(string markup) => _markup.Append(markup);

    public void AppendFormatted<T>(T value, string? format = null)
    {
        if (value is Html or IEnumerable<Html?>)
            _markup.AppendJoin("", value as IEnumerable<Html?> ?? [value as Html]);
        else
            _markup.Append(WebUtility.HtmlEncode(value is IFormattable number ? number.ToString(format, null) : value?.ToString()));
    }

    public override string ToString() => _markup.ToString();
}

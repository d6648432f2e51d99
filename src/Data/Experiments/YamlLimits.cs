using System.Text.RegularExpressions;
using PsOrleans.Bandits;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace PsOrleans.Data;

/// <summary>Measures a YAML text as if its aliases were written out, before any memory is spent on doing so.</summary>
internal static partial class YamlLimits
{
    public static void Check(string text)
    {
        // The scanner looks ahead over opening brackets in quadratic time, before any depth could be counted.
        if (ManyBrackets().Match(text) is { Success: true } run)
            throw JsonTree.TooDeep(YamlTree.LineAt(text, run.Index));

        var (parser, anchors) = (new Parser(new StringReader(text)), new Dictionary<AnchorName, (long Size, int Height)>());
        while (parser.MoveNext())
        {
            if (parser.Current is NodeEvent or AnchorAlias)
                Measure(depth: 0);
        }

        (long Size, int Height) Measure(int depth)
        {
            var start = parser.Current!;
            (long Size, int Height) node = (2 + ((start as YamlDotNet.Core.Events.Scalar)?.Value.Length ?? 0), 0);
            if (start is AnchorAlias { Value: var name } && !anchors.TryGetValue(name, out node))
            {
                throw JsonTree.Error(
                    start.Start.Line,
                    $"'*{Spelling.Shorten(name.Value)}' names no anchor. Define it above, with '&'.");
            }

            if (depth + node.Height > Limits.Nesting)
                throw JsonTree.TooDeep(start.Start.Line);

            while (start.NestingIncrease > 0 && parser.MoveNext() && parser.Current!.NestingIncrease >= 0)
            {
                var (size, height) = Measure(depth + 1);
                node = (node.Size + size, Math.Max(node.Height, height + 1));
                if (node.Size > Limits.DescriptionSize)
                {
                    throw JsonTree.Error(
                        parser.Current.Start.Line,
                        "with its aliases written out, the file is past the limit of 10 MB. Use fewer.");
                }
            }

            if (start is NodeEvent { Anchor: { IsEmpty: false } anchor })
                anchors[anchor] = node;
            return node;
        }
    }

    [GeneratedRegex(@"(?>[\[{]\s*){100}")]
    private static partial Regex ManyBrackets();
}

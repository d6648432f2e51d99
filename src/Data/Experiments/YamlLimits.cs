using System.Text.RegularExpressions;
using PsOrleans.Bandits;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlScalar = YamlDotNet.Core.Events.Scalar;

namespace PsOrleans.Data;

/// <summary>Measures a YAML text as if its aliases were written out, before any memory is spent on doing so.</summary>
internal sealed partial class YamlLimits(IParser parser)
{
    // The brackets or separators that any node takes when it is written out.
    private const int CharactersPerNode = 2;

    private readonly Dictionary<AnchorName, Extent> _anchors = [];

    public static void Check(string text)
    {
        // The scanner looks ahead over opening brackets in quadratic time, before any depth could be counted.
        if (ManyBrackets().Match(text) is { Success: true } run)
            throw JsonTree.TooDeep(YamlTree.LineAt(text, run.Index));

        var parser = new Parser(new StringReader(text));
        var limits = new YamlLimits(parser);
        while (parser.MoveNext())
        {
            if (parser.Current is NodeEvent or AnchorAlias)
                limits.MeasureNode(depth: 0);
        }
    }

    [GeneratedRegex(@"(?>[\[{]\s*){100}")]
    private static partial Regex ManyBrackets();

    private Extent MeasureNode(int depth)
    {
        var start = parser.Current!;
        var extent = start switch
        {
            AnchorAlias alias => MeasureAlias(alias),
            YamlScalar scalar => new Extent(CharactersPerNode + scalar.Value.Length, Height: 0),
            _ => new Extent(CharactersPerNode, Height: 0),
        };
        if (depth + extent.Height > Limits.Nesting)
            throw JsonTree.TooDeep(start.Start.Line);

        while (start.NestingIncrease > 0 && parser.MoveNext() && parser.Current!.NestingIncrease >= 0)
        {
            var child = MeasureNode(depth + 1);
            extent = new Extent(extent.Size + child.Size, Math.Max(extent.Height, child.Height + 1));
            if (extent.Size > Limits.DescriptionSize)
            {
                throw JsonTree.Error(
                    parser.Current.Start.Line,
                    "with its aliases written out, the file is past the limit of 10 MB. Use fewer.");
            }
        }

        if (start is NodeEvent { Anchor: { IsEmpty: false } anchor })
            _anchors[anchor] = extent;
        return extent;
    }

    private Extent MeasureAlias(AnchorAlias alias) => _anchors.TryGetValue(alias.Value, out var extent)
        ? extent
        : throw JsonTree.Error(
            alias.Start.Line, $"'*{Spelling.Shorten(alias.Value.Value)}' names no anchor. Define it above, with '&'.");

    /// <summary>A node's size in characters, and the levels of nesting within it.</summary>
    private readonly record struct Extent(long Size, int Height);
}

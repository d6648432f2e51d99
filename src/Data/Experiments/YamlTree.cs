using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using PsOrleans.Bandits;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlScalar = YamlDotNet.Core.Events.Scalar;

namespace PsOrleans.Data;

/// <summary>
/// Reads YAML into the tree that JSON gives. Values stay text until a field says what they are, so an arm named
/// "no" or "007" keeps its name. No field says what an arm's named features are, so there a plain number is a number.
/// </summary>
internal sealed partial class YamlTree(IParser parser)
{
    private readonly JsonTree _tree = new();
    private readonly Dictionary<AnchorName, JsonNode?> _anchors = [];

    public static JsonTree Parse(string text)
    {
        // Pasted text brings no-break spaces, which YAML would take for part of a key.
        text = text.Replace('\u00A0', ' ');
        try
        {
            YamlLimits.Check(text);
            return new YamlTree(new Parser(new StringReader(text))).ReadDocument();
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException)
        {
            throw Explain(error, text);
        }
    }

    public static int LineAt(string text, int index) => text.AsSpan(0, index).Count('\n') + 1;

    private static BadInputException Explain(Exception error, string text)
    {
        if (TabIndent().Match(text) is { Success: true } tab)
            return JsonTree.Error(LineAt(text, tab.Index), "YAML allows no tab here. Indent with spaces, not tabs.");
        if (FindUnclosedBracket(text) is { } open)
            return JsonTree.Error(LineAt(text, open.Index), $"this is not valid YAML: '{open.Value}' is never closed. Close it.");

        var problem = $"this is not valid YAML. {error.Message.TrimEnd('.')}. Check the indentation, quotes and brackets.";
        return error is YamlException { Start.Line: var line }
            ? JsonTree.Error(line, problem)
            : new BadInputException("", problem);
    }

    // The parser notices an open bracket only much later, and at times cannot say where.
    private static Match? FindUnclosedBracket(string text)
    {
        var open = new Stack<Match>();
        foreach (var bracket in Brackets().Matches(text).Where(match => match.Value is "[" or "{" or "]" or "}"))
        {
            if (bracket.Value is "[" or "{")
                open.Push(bracket);
            else if (open.TryPop(out var last) && last.Value + bracket.Value is not ("[]" or "{}"))
                return last;
        }

        return open.FirstOrDefault();
    }

    // A code such as 007 is not a number.
    private static double? AsNumber(string text) =>
        text is not ['0', >= '0' and <= '9', ..] && Bandits.Scalar.TryNumber(text, out var number) ? number : null;

    private JsonTree ReadDocument()
    {
        parser.Consume<StreamStart>();
        while (parser.TryConsume<DocumentStart>(out var start))
        {
            var root = Read(default, depth: 0);
            if (root is not null && _tree.Root is not null)
                throw JsonTree.Error(start.Start.Line, "a second document starts here. Keep one experiment in a file.");
            _tree.Root ??= root;
            parser.Consume<DocumentEnd>();
        }

        return _tree;
    }

    private JsonNode? Read(Field at, int depth, bool isFeature = false)
    {
        _tree.Mark(at, parser.Current!.Start.Line, depth);
        if (parser.TryConsume<AnchorAlias>(out var alias))
            return _anchors[alias.Value]?.DeepClone();

        var start = parser.Consume<NodeEvent>();
        JsonNode? node = start switch
        {
            YamlScalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" or "Null" or "NULL" } => null,
            YamlScalar { Style: ScalarStyle.Plain } scalar when isFeature && AsNumber(scalar.Value) is { } number => number,
            YamlScalar scalar => JsonValue.Create(scalar.Value),
            SequenceStart => ReadList(at, depth, isFeature),
            _ => ReadKeys(at, depth, isFeature),
        };
        if (!start.Anchor.IsEmpty)
            _anchors[start.Anchor] = node;
        return node;
    }

    private JsonArray ReadList(Field at, int depth, bool isFeature)
    {
        var items = new JsonArray();
        while (!parser.TryConsume<SequenceEnd>(out _))
            items.Add(Read(at[items.Count], depth + 1, isFeature));
        return items;
    }

    private JsonObject ReadKeys(Field at, int depth, bool isFeature)
    {
        var keys = new JsonObject();
        var merged = new List<JsonNode?>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var line = parser.Current!.Start.Line;
            if (!parser.TryConsume<YamlScalar>(out var key))
                throw JsonTree.Error(line, "a key must be a plain word. Check the brackets and colons.");
            var field = at[Spelling.Shorten(key.Value)];
            _tree.Mark(field, line, depth);
            if (!key.Anchor.IsEmpty)
                _anchors[key.Anchor] = key.Value;
            var opensFeatures = Spelling.Fold(key.Value) == "features" && parser.Current is MappingStart;
            var value = Read(field, depth + 1, isFeature || opensFeatures);
            if (key is { Value: "<<", Style: ScalarStyle.Plain })
                merged.AddRange(value is JsonArray several ? several : [value]);
            else if (!keys.TryAdd(key.Value, value))
                throw JsonTree.KeyTwice(line, key.Value);
            if (merged.Any(source => source is not JsonObject))
                throw JsonTree.Error(line, "'<<' merges keys, and this has none. Point it at an anchor with keys.");
        }

        foreach (var (key, value) in merged.SelectMany(source => source!.AsObject()))
            keys.TryAdd(key, value?.DeepClone());
        return keys;
    }

    [GeneratedRegex(@"^ *\t[ \t]*[^\s#]", RegexOptions.Multiline)]
    private static partial Regex TabIndent();

    // Quoted text and comments are matched too, so that the brackets inside them are not.
    [GeneratedRegex("""\B"[^"\n]*"|\B'[^'\n]*'|\B#.*|[\[\]{}]""")]
    private static partial Regex Brackets();
}

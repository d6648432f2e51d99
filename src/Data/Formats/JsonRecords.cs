using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>
/// Splits text into JSON records: one on each line, or the objects of one list, or objects of several lines each.
/// </summary>
internal sealed partial class JsonRecords(InputFile file, Dialect dialect, Action<string> notice) : IDisposable
{
    private const int BlockLength = 1 << 16;

    private static readonly JsonDocumentOptions Lenient =
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    private readonly bool _hasLines = HasLines(TextFile.Start(file));
    private readonly TextReader _text = TextFile.Open(file, dialect.Encoding, notice);
    private readonly char[] _block = new char[BlockLength];
    private readonly StringBuilder _record = new();
    private int _next;
    private int _filled;
    private int _line = 1;
    private bool _afterReturn;
    private bool _isInList;

    /// <summary>The line on which the last record started.</summary>
    public int Line { get; private set; }

    /// <summary>Whether a file that starts with this text is JSON.</summary>
    public static bool Starts(string start) => JsonStart().IsMatch(Comments().Replace(start, ""));

    /// <summary>The record as a document, or null if it is not a JSON object. Python's NaN stands for null.</summary>
    public static JsonDocument? Parse(string record)
    {
        try
        {
            return record[0] == '{' ? JsonDocument.Parse(record.AsMemory().TrimEnd(", \t"), Lenient) : null;
        }
        catch (JsonException)
        {
            var withNulls = TextOrNaN().Replace(record, found => found.Value == "NaN" ? "null" : found.Value);
            return withNulls == record ? null : Parse(withNulls);
        }
    }

    /// <summary>The next record, or null at the end.</summary>
    public string? Read() => _hasLines ? ReadLine() : ReadObject();

    public void Dispose() => _text.Dispose();

    private static bool HasLines(string start) =>
        !ListOrIndentedStart().IsMatch(Comments().Replace(start, "")) || DecisionLine().IsMatch(start);

    private string? ReadLine()
    {
        if (!SkipSpace())
            return null;
        Start();
        do
        {
            var rest = _block.AsSpan(_next.._filled);
            var end = rest.IndexOfAny('\n', '\r');
            Append(end < 0 ? rest : rest[..end]);
            if (end >= 0)
                break;
        }
        while (Fill());
        return _record.ToString();
    }

    // The next object, whatever lines and list it stands in.
    private string? ReadObject()
    {
        for (; SkipSpace() && _block[_next] is '[' or ']' or ','; _next++)
        {
            if (_block[_next] != ',')
                _isInList = _block[_next] == '[';
        }

        if (!Fill())
            return _isInList ? throw Error(_line, "the list is never closed, so the file was cut short. Fetch it again.") : null;

        Start();
        var depth = 0;
        var isInText = false;
        var isEscaped = false;
        do
        {
            var letter = _block[_next];
            CountLine(letter);
            Append([letter]);
            if (!isInText && letter is '{' or '}')
                depth += letter == '{' ? 1 : -1;
            if (letter == '"' && !isEscaped)
                isInText = !isInText;
            isEscaped = letter == '\\' && !isEscaped;
        }
        while (depth > 0 && Fill());
        return _record.ToString();
    }

    // Comments, and the fences of Markdown.
    [GeneratedRegex(@"^(\s*(//|#|```).*)+")]
    private static partial Regex Comments();

    [GeneratedRegex("""(?>"(?:[^"\\]|\\.)*"?)|\bNaN\b""")]
    private static partial Regex TextOrNaN();

    [GeneratedRegex("""^\s*(\[\s*)?\{\s*["}]|^\s*\[\s*\]|(?m:^\{"_label)""")]
    private static partial Regex JsonStart();

    [GeneratedRegex(@"^\s*(\[\s*\{|\{[ \t]*[\r\n])")]
    private static partial Regex ListOrIndentedStart();

    // A log of decisions may start with a list of checkpoints.
    [GeneratedRegex(@"\][ \t]*[\r\n]+\{")]
    private static partial Regex DecisionLine();

    private void Start()
    {
        _record.Clear();
        _afterReturn = false;
        Line = _line;
    }

    private void Append(ReadOnlySpan<char> letters)
    {
        _record.Append(letters);
        _next += letters.Length;
        if (_record.Length > Limits.LineLength)
            throw Error(Line, "this record is longer than the limit of 1 MB. Give each row an object of its own.");
    }

    // Comments count as space.
    private bool SkipSpace()
    {
        for (var isInComment = false; Fill(); _next++)
        {
            var letter = _block[_next];
            isInComment = letter is '/' or '#' or '`' || (isInComment && letter is not ('\r' or '\n'));
            if (!isInComment && !char.IsWhiteSpace(letter) && letter != '\uFEFF')
                return true;
            CountLine(letter);
        }

        return false;
    }

    private void CountLine(char letter)
    {
        if (letter == '\r' || (letter == '\n' && !_afterReturn))
            _line++;
        _afterReturn = letter == '\r';
    }

    // False at the end of the text.
    private bool Fill()
    {
        if (_next == _filled)
        {
            _filled = _text.Read(_block);
            _next = 0;
        }

        return _next < _filled;
    }

    private BadInputException Error(int line, string problem) => BadInputException.InFile($"{file.Path}, line {line}", problem);
}

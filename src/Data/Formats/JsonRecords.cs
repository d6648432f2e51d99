using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Splits text into JSON records: one on each line, or the objects of one list, or objects of several lines each.</summary>
internal sealed partial class JsonRecords(TextReader text, string path) : IDisposable
{
    private const int BlockLength = 1 << 16;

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
    public static bool Starts(string start) => JsonStart().IsMatch(start);

    /// <summary>Whether a file that starts with this text has one record on each line.</summary>
    public static bool HasLines(string start) => !ListOrIndentedStart().IsMatch(start) || DecisionLine().IsMatch(start);

    /// <summary>The next line that is not blank, or null at the end.</summary>
    public string? ReadLine()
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

    /// <summary>The next object, whatever lines and list it stands in, or null at the end.</summary>
    public string? ReadObject()
    {
        for (; SkipSpace() && _block[_next] is '[' or ']' or ','; _next++)
            _isInList = _block[_next] != ']' && (_isInList || _block[_next] == '[');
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
            if (!isInText)
                depth += letter == '{' ? 1 : letter == '}' ? -1 : 0;
            if (letter == '"' && !isEscaped)
                isInText = !isInText;
            isEscaped = letter == '\\' && !isEscaped;
        }
        while (depth > 0 && Fill());
        return _record.ToString();
    }

    /// <summary>The record as a document, or null if it is no JSON object.</summary>
    public static JsonDocument? Parse(string record)
    {
        try
        {
            return record[0] == '{' ? JsonDocument.Parse(record.AsMemory().TrimEnd(", \t")) : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public void Dispose() => text.Dispose();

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

    private bool SkipSpace()
    {
        for (; Fill() && (char.IsWhiteSpace(_block[_next]) || _block[_next] == '\uFEFF'); _next++)
            CountLine(_block[_next]);
        return Fill();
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
            _filled = text.Read(_block);
            _next = 0;
        }

        return _next < _filled;
    }

    private BadInputException Error(int line, string problem) => BadInputException.InFile($"{path}, line {line}", problem);
}

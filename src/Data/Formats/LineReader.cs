using System.Text;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Passes text on in blocks, refusing any line past the limit. The first lines can be seen ahead.</summary>
internal sealed class LineReader(TextReader text, string path) : TextReader
{
    private const int BlockLength = 1 << 14;
    private const int MaxPeekedLength = 4 * Limits.LineLength;

    private ReadOnlyMemory<char> _ahead;
    private int _lines;
    private int _lineLength;
    private bool _afterReturn;

    /// <summary>At least so many whole lines from the start, or fewer if they are long or the file ends.</summary>
    public string Peek(int lines)
    {
        var start = new StringBuilder();
        var block = new char[BlockLength];
        int count;
        do
        {
            count = ReadChecked(block);
            start.Append(block, 0, count);
        }
        while (count > 0 && start.Length < MaxPeekedLength && _lines < lines);

        var seen = start.ToString();
        _ahead = seen.AsMemory();
        return count == 0 ? seen : seen[..^_lineLength];
    }

    public override int Read(char[] buffer, int index, int count)
    {
        if (_ahead.IsEmpty)
            return ReadChecked(buffer.AsSpan(index, count));
        count = Math.Min(count, _ahead.Length);
        _ahead.Span[..count].CopyTo(buffer.AsSpan(index));
        _ahead = _ahead[count..];
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            text.Dispose();
        base.Dispose(disposing);
    }

    private int ReadChecked(Span<char> buffer)
    {
        var count = text.Read(buffer);
        foreach (var letter in buffer[..count])
        {
            if (letter == '\r' || (letter == '\n' && !_afterReturn))
                _lines++;
            _lineLength = letter is '\r' or '\n' ? 0 : _lineLength + 1;
            if (_lineLength > Limits.LineLength)
            {
                throw BadInputException.InFile(
                    $"{path}, line {_lines + 1}",
                    "this line is longer than the limit of 1 MB. Give each row a line.");
            }

            _afterReturn = letter == '\r';
        }

        return count;
    }
}

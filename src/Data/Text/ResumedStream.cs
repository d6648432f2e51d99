using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>
/// Gives the bytes that were already taken from a stream, and then the rest. It leaves that stream open, and reports damaged gzip
/// data as bad input.
/// </summary>
internal sealed class ResumedStream(byte[] taken, Stream rest, string path) : Stream
{
    private ReadOnlyMemory<byte> _unread = taken;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        var count = Math.Min(buffer.Length, _unread.Length);
        _unread.Span[..count].CopyTo(buffer);
        _unread = _unread[count..];
        try
        {
            return count > 0 ? count : rest.Read(buffer);
        }
        catch (InvalidDataException)
        {
            throw BadInputException.InFile(path, "the gzip data is damaged or cut short. Fetch or compress the file again.");
        }
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}

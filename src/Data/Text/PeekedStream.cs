using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>A stream whose first bytes can be looked at before it is read, even if it cannot seek.</summary>
internal sealed class PeekedStream : Stream
{
    private const int HeadLength = 512;

    private readonly Stream _rest;
    private readonly string _path;
    private ReadOnlyMemory<byte> _unread;

    public PeekedStream(Stream stream, string path)
    {
        _rest = stream;
        _path = path;
        var head = new byte[HeadLength];
        Head = head[..ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        _unread = Head;
    }

    public byte[] Head { get; }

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
            return count > 0 ? count : _rest.Read(buffer);
        }
        catch (InvalidDataException)
        {
            throw BadInputException.InFile(_path, "the gzip data is damaged or cut short. Fetch or compress the file again.");
        }
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            _rest.Dispose();
        base.Dispose(disposing);
    }
}

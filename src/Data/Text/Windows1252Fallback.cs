using System.Text;

namespace PsOrleans.Data;

/// <summary>Reads the bytes that are not UTF-8 as Windows-1252, so that a file of any size needs one pass.</summary>
internal sealed class Windows1252Fallback(Action onFirstUse) : DecoderFallback
{
    private const int CodePage = 1252;

    private Action? _onFirstUse = onFirstUse;

    // An invalid UTF-8 sequence has up to three bytes.
    public override int MaxCharCount => 3;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(this);

    private sealed class Buffer(Windows1252Fallback owner) : DecoderFallbackBuffer
    {
        private string _text = "";
        private int _next;

        public override int Remaining => _text.Length - _next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            Interlocked.Exchange(ref owner._onFirstUse, null)?.Invoke();
            _text = CodePagesEncodingProvider.Instance.GetEncoding(CodePage)!.GetString(bytesUnknown);
            _next = 0;
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? _text[_next++] : '\0';

        public override bool MovePrevious()
        {
            if (_next == 0)
                return false;
            _next--;
            return true;
        }
    }
}

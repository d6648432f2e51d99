using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Parquet;
using Parquet.Schema;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>Decodes one column of a Parquet row group.</summary>
internal static class ParquetColumn
{
    /// <summary>The least memory that a decoded value takes, with its level.</summary>
    public const int BytesPerValue = 16;

    // A whole number past this may lose digits as a double, as an id would.
    private const long LargestExact = 1_000_000_000_000_000;

    /// <summary>Gives each row's cell.</summary>
    /// <exception cref="NotSupportedException">The column's type or encoding cannot be read.</exception>
    public static Func<int, SheetCell> Read(ParquetRowGroupReader group, DataField field)
    {
        // Parquet.Net 6.1 reads booleans in any other encoding as false, and reports no error.
        var type = field.ClrType;
        if (type == typeof(bool) && !group.GetMetadata(field)!.MetaData!.Encodings.Contains(Parquet.Meta.Encoding.PLAIN))
            throw new NotSupportedException();

        if (field is TimeDataField time)
        {
            return time.Precision switch
            {
                TimeUnitPrecision.Millis => Read<int>(value => SheetCell.OfTimeOfDay(TimeSpan.FromMilliseconds(value))),
                TimeUnitPrecision.Micros => Read<long>(value => SheetCell.OfTimeOfDay(TimeSpan.FromMicroseconds(value))),
                _ => Read<long>(value => SheetCell.OfTimeOfDay(TimeSpan.FromTicks(value / TimeSpan.NanosecondsPerTick))),
            };
        }

        return Type.GetTypeCode(type) switch
        {
            TypeCode.Double => Read<double>(value => SheetCell.OfNumber(value)),
            TypeCode.Single => Read<float>(AsWritten),
            TypeCode.Decimal => Read<decimal>(AsWritten),
            TypeCode.Int64 => Read<long>(value => AsNumberOrId(value)),
            TypeCode.UInt64 => Read<ulong>(value => AsNumberOrId(value)),
            TypeCode.Int32 => Read<int>(value => SheetCell.OfNumber(value)),
            TypeCode.UInt32 => Read<uint>(value => SheetCell.OfNumber(value)),
            TypeCode.Int16 => Read<short>(value => SheetCell.OfNumber(value)),
            TypeCode.UInt16 => Read<ushort>(value => SheetCell.OfNumber(value)),
            TypeCode.SByte => Read<sbyte>(value => SheetCell.OfNumber(value)),
            TypeCode.Byte => Read<byte>(value => SheetCell.OfNumber(value)),
            TypeCode.Boolean => Read<bool>(SheetCell.OfBoolean),
            TypeCode.DateTime => Read<DateTime>(SheetCell.OfTime),
            _ when type == typeof(ReadOnlyMemory<char>) =>
                Read<ReadOnlyMemory<char>>(value => SheetCell.OfText(value.ToString())),
            _ when type == typeof(ReadOnlyMemory<byte>) =>
                Read<ReadOnlyMemory<byte>>(value => SheetCell.OfText(Encoding.UTF8.GetString(value.Span))),
            _ when type == typeof(Guid) => Read<Guid>(AsText),
            _ => throw new NotSupportedException(),
        };

        Func<int, SheetCell> Read<T>(Func<T, SheetCell> toCell)
            where T : struct => Decode(group, field, toCell);
    }

    private static SheetCell AsNumberOrId(Int128 value) =>
        Int128.Abs(value) < LargestExact ? SheetCell.OfNumber((long)value) : AsText(value);

    private static SheetCell AsText<T>(T value)
        where T : IFormattable => SheetCell.OfText(value.ToString(null, CultureInfo.InvariantCulture));

    // By way of its shortest digits, a single-precision 0.1 becomes the 0.1 that was meant.
    private static SheetCell AsWritten<T>(T value)
        where T : IFormattable =>
        SheetCell.OfNumber(double.Parse(value.ToString(null, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));

    // Only the values that are not null are stored. A definition level below the field's highest marks a null, and a repetition
    // level of 0 starts a row.
    private static Func<int, SheetCell> Decode<T>(ParquetRowGroupReader group, DataField field, Func<T, SheetCell> toCell)
        where T : struct
    {
        var count = group.GetMetadata(field)!.MetaData!.NumValues;
        if (count > Limits.TableValues || (field.MaxRepetitionLevel == 0 && count != group.RowCount))
            throw new InvalidDataException();
        var values = new T[count];
        var definitions = new int[field.MaxDefinitionLevel > 0 ? count : 0];
        var repetitions = new int[field.MaxRepetitionLevel > 0 ? count : 0];
        group.ReadRawAsync<T>(field, values, OrNull(definitions), OrNull(repetitions)).AsTask().GetAwaiter().GetResult();

        // Each level is replaced by its value's index, or by -1 for a null.
        var indexes = definitions;
        var stored = 0;
        foreach (ref var level in indexes.AsSpan())
        {
            var isStored = level == field.MaxDefinitionLevel;
            level = isStored ? stored : -1;
            stored += isStored ? 1 : 0;
        }

        if (repetitions.Length == 0)
            return Item;
        int[] starts = [.. Enumerable.Range(0, repetitions.Length).Where(item => repetitions[item] == 0), repetitions.Length];
        return starts.Length == group.RowCount + 1
            ? row => ListOf(Enumerable.Range(starts[row], starts[row + 1] - starts[row]).Select(Item))
            : throw new InvalidDataException();

        SheetCell Item(int item)
        {
            var index = indexes.Length == 0 ? item : indexes[item];
            return index < 0 ? default : toCell(values[index]);
        }
    }

    private static Memory<int>? OrNull(int[] levels) => levels.Length == 0 ? default(Memory<int>?) : levels;

    private static SheetCell ListOf(IEnumerable<SheetCell> items)
    {
        var list = new JsonArray([.. items.Where(item => item.Text != "").Select(item => (JsonNode?)item.Number ?? item.Text)]);
        return list.Count == 0 ? default : SheetCell.OfText(list.ToJsonString());
    }
}

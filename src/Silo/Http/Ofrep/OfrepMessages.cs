using System.Text.Json.Nodes;

namespace PsOrleans.Silo;

/// <summary>Asks for an agent's choice as for a flag's value.</summary>
internal sealed record FlagRequest
{
    /// <summary>Its targetingKey, which is required, is the decision's subject. Its other keys are the context.</summary>
    public required JsonObject Context { get; init; }
}

/// <summary>An agent's choice, as the value of a flag whose values are text.</summary>
/// <param name="Key">The agent's name.</param>
/// <param name="Reason">Always SPLIT.</param>
/// <param name="Value">The arm to play.</param>
/// <param name="Variant">The same.</param>
/// <param name="Metadata">The rest of the decision.</param>
internal sealed record FlagValue(string Key, string Reason, string Value, string Variant, FlagMetadata Metadata);

/// <summary>The decision behind a flag's value.</summary>
/// <param name="Decision">Its id.</param>
/// <param name="Probability">The probability with which its arm was chosen.</param>
internal sealed record FlagMetadata(string Decision, double Probability);

/// <summary>An error, as OFREP has it.</summary>
/// <param name="Key">The agent's name.</param>
/// <param name="ErrorCode">PARSE_ERROR, TARGETING_KEY_MISSING, INVALID_CONTEXT, FLAG_NOT_FOUND or GENERAL.</param>
/// <param name="ErrorDetails">The place, the cause and the fix.</param>
internal sealed record FlagError(string Key, string ErrorCode, string ErrorDetails);

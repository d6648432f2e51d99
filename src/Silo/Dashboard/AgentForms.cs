using PsOrleans.Reports;

namespace PsOrleans.Silo;

/// <summary>
/// The forms that create an agent and change its settings. forms.js sends them. A field is named as its setting is.
/// </summary>
internal static class AgentForms
{
    private const string WindowLabel = "Reward window";
    private const string WindowHint = "How long a reward may take, such as 30m, 6h or 7d. A later one does not count.";
    private const string HoldoutLabel = "Holdout, in %";
    private const string HoldoutHint = "This share always gets the control, which shows what the agent itself earns you.";

    private static readonly Measure[] Measures =
    [
        new("Conversions", "Whether a visitor clicks, signs up or buys. You report only those who do.",
            """{"defaultReward": 0, "combine": "max"}""", Window: "1d", HasControl: true),
        new("Revenue", "How much a visitor spends. You report each purchase, and they add up.",
            """{"defaultReward": 0, "combine": "sum"}""", Window: "3d", HasControl: true),
        new("Latency", "How long a request takes, or another cost. You report each one, and lower is better.",
            """{"goal": "minimize"}""", Window: "1m", HasControl: false),
    ];

    public static Html Create() => $"""
        <h1>New agent</h1>
        <form id="create" class="panel" data-keep>
        {Input("name", "Name", "Your service calls it by this name.", $"required placeholder='signup-page'")}
        <fieldset><legend>What do you measure?</legend><div class="choices">{Measures.Select(Choice)}</div></fieldset>
        <div class="field"><label for="field-arms">Arms</label>
        <textarea id="field-arms" name="arms" rows="4" required aria-describedby="hint-arms"
        placeholder="current-page&#10;short-form&#10;free-trial"></textarea>
        <small id="hint-arms">The options to choose among, one on each line. Put the one that you use today first.</small></div>
        <label class="tick"><input type="checkbox" name="hasControl" checked>
        Make the first arm the control, and compare the others with it</label>
        <label class="tick"><input type="checkbox" name="isContextual">
        Personalise: learn which arm suits which context, such as a visitor's device or country</label>
        <div class="fields">
        {Input("rewardWindow", WindowLabel, WindowHint, $"required value='{Measures[0].Window}'")}
        {Input("holdout", HoldoutLabel, HoldoutHint, Percent(0.1))}
        </div>
        {Submit("Create the agent")}
        </form>
        """;

    public static Html Settings(AgentOverview agent)
    {
        var arms = agent.State.Arms.Where(arm => !arm.Unlisted).Select(arm => (arm.Name, arm.Name)).Prepend(("", "None"));
        (string, string)[] combinations = [("first", "Keep the first"), ("sum", "Add them up"), ("max", "Keep the largest")];
        (string, string)[] goals = [("maximize", "Higher"), ("minimize", "Lower")];
        const string FloorHint = "A few percent keeps every arm's lift measurable.";
        const string StickyHint = "Leave it empty to use the reward window.";
        const string CombineHint = "When one visitor or decision gets several. Add them up for revenue.";
        const string DefaultHint = "What a decision with no reward counts as. Use 0 if you report only successes.";
        return $"""
            <form id="change" data-agent="{agent.ApiPath}"><div class="fields">
            {Select("control", "Control", "The arm that others are compared with. Changing it restarts the lifts.", arms)}
            {Input("holdout", HoldoutLabel, HoldoutHint, Share("holdout"))}
            {Input("minProbability", "Minimum traffic per arm, in %", FloorHint, Share("minProbability"))}
            {Input("rewardWindow", WindowLabel, WindowHint, $"required {Value("rewardWindow")}")}
            {Input("sticky", "A visitor keeps their arm for", StickyHint, Value("sticky"))}
            {Input("defaultReward", "Default reward", DefaultHint, $"type='number' step='any' {Value("defaultReward")}")}
            {Select("combine", "Several rewards", CombineHint, combinations)}
            {Select("goal", "Which is better?", "Lower for latency or cost.", goals)}
            </div>{Submit("Save the settings")}</form>
            """;

        Html Value(string key) => $"value='{agent.Setting(key)}'";

        Html Share(string key) => Percent((double?)agent.Description[key] ?? 0);

        Html Select(string key, string label, string hint, IEnumerable<(string Value, string Text)> choices)
        {
            var present = agent.Setting(key);
            var options = choices.Select(choice => Html.Of(
                $"<option value='{choice.Value}'{(choice.Value == present ? " selected" : "")}>{choice.Text}</option>"));
            return Field(key, label, hint, $"<select {FieldAttributes(key)}>{options}</select>");
        }
    }

    private static Html Percent(double share) =>
        $"type='number' min='0' max='100' step='any' data-percent value='{100 * share:G10}'";

    private static Html FieldAttributes(string key) => $"id='field-{key}' name='{key}' aria-describedby='hint-{key}'";

    private static Html Input(string key, string label, string hint, Html attributes) =>
        Field(key, label, hint, $"<input {FieldAttributes(key)} autocomplete='off' autocapitalize='none' {attributes}>");

    // The hint ends with the setting's key, since errors and warnings call it by that.
    private static Html Field(string key, string label, string hint, Html control) => $"""
        <div class="field"><label for="field-{key}">{label}</label>{control}
        <small id="hint-{key}">{hint} {(key == "name" ? null : Html.Of($"<code>{key}</code>"))}</small></div>
        """;

    private static Html Choice(Measure measure, int index) => $"""
        <label><input type="radio" name="measure" value="{measure.Settings}" data-window="{measure.Window}"
        {(measure.HasControl ? "data-control" : "")} {(index == 0 ? "checked" : "")}>
        <b>{measure.Name}</b><small>{measure.Hint}</small></label>
        """;

    private static Html Submit(string text) => $"""
        <div class="submit"><button class="primary">{text}</button>
        <span role="alert" class="error" data-keep></span><span role="status" class="good" data-keep></span></div>
        <noscript><p>This form needs JavaScript.</p></noscript>
        """;

    /// <summary>A kind of reward, with the JSON of the settings that it needs, and the form's defaults for it.</summary>
    private sealed record Measure(string Name, string Hint, string Settings, string Window, bool HasControl);
}

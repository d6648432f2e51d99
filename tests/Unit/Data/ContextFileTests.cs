using System.Text.Json.Nodes;
using PsOrleans.Data;

namespace PsOrleans.Tests;

/// <summary>A file's context is encoded as the same context in a request is.</summary>
public sealed class ContextFileTests : DataFiles
{
    private static readonly string[] Contexts =
    [
        """{"device": "phone", "hour": 23, "member": true, "size": 1.5}""",
        """{"device": "total", "hour": 2, "member": false, "size": "big"}""",
        """{"device": "no", "hour": 23}""",
    ];

    [Theory]
    [InlineData("device,hour,member,size,reward:a,reward:b\nphone,23,true,1.5,1,0\ntotal,2,false,big,0,\nno,23,,,0.5,2")]
    [InlineData("""
        Reward: a;device;hour;member;size;_id;Reward: b
        1;phone;23;TRUE;1,5;7;0
        0;total;2;False;big;8;NA
        0,5;no;23;;;9;2
        """)]
    [InlineData("""
        context.device,context.hour,context.member,context.size,rewards.a,rewards.b
        phone,23,True,1.5,1,0
        total,2,False,big,0,
        no,23,,,0.5,2
        """)]
    [InlineData("""
        {"context": {"device": "phone", "hour": 23, "member": true, "size": 1.5}, "rewards": {"a": 1, "b": 0}}
        {"context": {"device": "total", "hour": 2, "member": false, "size": "big"}, "rewards": {"a": 0}}
        {"rewards": {"b": 2, "a": 0.5}, "context": {"device": "no", "hour": 23, "size": null}}
        """)]
    public void The_other_columns_of_a_table_with_named_rewards_are_context(string text)
    {
        var expected = new RewardTable(["a", "b"], new[] { 1, 0, 0, double.NaN, 0.5, 2 }, Objects(Contexts));
        Assert.Equal(expected.Hash, Read(text, Replay).Table!.Hash);
        Assert.Empty(Notices);
        Assert.Null(Read(text, Replay with { Columns = new ColumnNames(Context: ["none"]) }).Table!.Contexts);
    }

    [Fact]
    public void A_row_of_totals_is_left_out() =>
        Assert.Equal(2, Read("device,page,age,reward:a\nphone,home,30,1\ndesk,home,40,1\nTotal,,70,2", Replay).Table!.Rows);

    [Fact]
    public void Arms_come_and_go_with_their_features()
    {
        string[] features = ["""{"old": {"topic": "art"}}""", """{"new": {"words": 540}, "old": {"topic": "art"}}""", "{}"];
        string[] rewards = ["""{"old": 1}""", """{"old": 0, "new": 1}""", """{"new": 0}"""];
        var lines = Enumerable.Range(0, 3).Select(row =>
            $$"""{"context": {{Contexts[row]}}, "features": {{features[row]}}, "rewards": {{rewards[row]}}}""");
        double[] cells = [1, double.NaN, 0, 1, double.NaN, 0];
        var expected = new RewardTable(["old", "new"], cells, Objects(Contexts), Objects(features));
        Assert.Equal(expected.Hash, Read(string.Join('\n', lines), Replay).Table!.Hash);
    }

    [Theory]
    [InlineData("day,device,age,a,b\n2,desk,50,3,4\n1,phone,34,1,2")]
    [InlineData("day,device,age,arm,reward\n2,desk,50,a,3\n2,desk,50,b,4\n1,phone,34,a,1\n1,phone,34,b,2")]
    public void Chosen_columns_are_context_and_follow_their_rows(string text)
    {
        var contexts = Objects("""{"device": "phone", "age": 34}""", """{"device": "desk", "age": 50}""");
        var options = Replay with { Columns = new ColumnNames(Context: ["device, age"]) };
        Assert.Equal(new RewardTable(["a", "b"], new double[] { 1, 2, 3, 4 }, contexts).Hash, Read(text, options).Table!.Hash);
        Check.Refused(() => Read(text, Replay with { Columns = new ColumnNames(Context: ["devise"]) }), "--context", "'device'");
    }

    [Fact]
    public void A_served_log_gives_its_contexts_features_and_slots()
    {
        string[] features = ["""{"b": {"topic": "art"}}""", """{"a": [1, 2]}"""];
        string[] slots = ["2", ""];
        var log = Read(
            Lines("time,arm,reward,probability,features,slot,context", 2, row =>
                $"{2 - row},{"ba"[row]},1,0.5,{CsvText.Cell(features[row])},{slots[row]},{CsvText.Cell(Contexts[row])}"),
            Evaluate).Log!;
        var expected = ContextTable.Encode(
            ["a", "b"], Objects(Contexts[1], Contexts[0]), Objects("""{"a": {"features": [1, 2]}}""", features[0]));
        Assert.Equal(expected.Numbers.ToArray(), log.Contexts!.Numbers.ToArray());
        Assert.Equal([1, 2], log.Slots.ToArray());
    }

    [Theory]
    [InlineData(",,")]
    [InlineData("many,morning,mobile")]
    public void Columns_of_those_names_that_are_empty_or_mean_something_else_are_ignored(string cells)
    {
        var log = Read($"arm,reward,p,features,slot,context\na,1,1,{cells}", Evaluate).Log!;
        Assert.Equal((null, true), (log.Contexts, log.Slots.IsEmpty));
    }

    [Theory]
    [InlineData("{oops", "not a valid JSON")]
    [InlineData("{\"a\": 1, \"a\": 2}", "not a valid JSON")]
    [InlineData("{\"a\": 1e999}", "not finite")]
    public void A_bad_context_is_named(string context, string cause) => Check.Refused(
        () => Read($"arm,reward,p,context\na,1,1,{CsvText.Cell(context)}", Evaluate), "line 2, column 'context'", cause);

    private static List<JsonObject?> Objects(params string[] texts) =>
        [.. texts.Select(text => JsonNode.Parse(text)!.AsObject())];
}

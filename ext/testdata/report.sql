-- # Arguments
$TABLE;
$BUILD;
SELECT fair_report('[0.8, 0.2]') = fair_report('c_fair', '{"x": 0.8, "y": 0.2}');
-- 1
SELECT fair_report('[0.8, 0.2]', '[0.1, 0.9]') = fair_report('c_fair', '[0.8, 0.2]', '{"y": 0.9, "x": 0.1}');
-- 1
SELECT fair_report();
-- error: write fair_report(index, weights [, chosen [, options]])
SELECT fair_report('c_fair');
-- error: write fair_report(index, weights [, chosen [, options]])
SELECT fair_report(0.5, 0.5);
-- error: as one JSON array or object
SELECT fair_report('c_fair', 0.5, 0.5);
-- error: the weights are 0.5
SELECT fair_report('c_fair', '[1, 1]', '[1, 1]', '{}', '{}');
-- error: too many arguments
SELECT fair_report('c_fair', '[1, 1]', NULL);
-- error: the chosen weights are NULL
SELECT fair_report('c_fair', '[1, 1]', '[]');
-- error: in the chosen weights: 0 weights for 2 scoring columns
SELECT fair_report('c_fair', '[1, -1]');
-- error: the weight of y is negative
SELECT fair_report('other', '[1, 1]');
-- error: no such index

-- # Options
$TABLE;
$BUILD;
SELECT fair_report('c_fair', '[0.8, 0.2]', NULL, '{}') = fair_report('[0.8, 0.2]'),
  fair_report('c_fair', '[0.8, 0.2]', NULL, NULL) = fair_report('[0.8, 0.2]', NULL, '{"title": null}'),
  fair_report('[8, 2]', '[1, 9]', '{"date": "May"}') = fair_report('c_fair', '[8, 2]', '[1, 9]', '{"date": "May"}');
-- 1|1|1
SELECT fair_report('c_fair', '[0.8, 0.2]', NULL,
  json_object('title', 'Posts <2026>', 'date', '1 May', 'labels', json_object('X', 'Essay', 'g = ''F''', 'Women')));
-- ...<title>Posts &lt;2026&gt;</title>...1 May...put 0 candidates counted as “Women” in the top 2...Essay...
SELECT fair_report('c_fair', '[1, 1]', NULL, 'title=Posts');
-- error: malformed JSON, or no object: write {"title"
SELECT fair_report('c_fair', '[1, 1]', '[1, 1]', '[1, 1]');
-- error: malformed JSON, or no object
SELECT fair_report('c_fair', '[1, 1]', NULL, 7);
-- error: in the options 7
SELECT fair_report('c_fair', '[1, 1]', NULL, '{"tilte": "Posts"}');
-- error: unknown option "tilte": use title, date or labels
SELECT fair_report('c_fair', '[1, 1]', NULL, '{"labels": ["x"]}');
-- error: labels is not a JSON object
SELECT fair_report('c_fair', '[1, 1]', NULL, '{"labels": {"x": 1}}');
-- error: the label of "x" is not text
SELECT fair_report('c_fair', '[1, 1]', '{"title": "Posts"}');
-- error: put NULL before them

-- # Verdicts
$TABLE;
$BUILD;
SELECT fair_report('[0.8, 0.2]');
-- ...The current weights do not meet the rule. <span>The proposed weights do...put 0 candidates whose g is “F” in the top 2. The rule needs at least 1. The proposed weights are the smallest change in whole percentages that meets the rule...
SELECT fair_report('[0.2, 0.8]');
-- ...The current weights meet the rule...No change is needed...
SELECT fair_report('[0.2, 0.8]', '[0.8, 0.2]');
-- ...The chosen weights do not...The chosen weights put 0 candidates...
SELECT fair_report('[0.8, 0.2]', '[0.9, 0.1]');
-- ...Nor do the chosen weights...Other weights do meet the rule...
SELECT fair_report('[1, 1]');
-- ...put from 0 to 1 candidates...Ties at the cut-off decide...in whole percentages...unless ties happen to fall well...

-- # A rule that cannot be met still has its map
$TABLE;
SELECT fair_index('c', 'x, y', 'count(id = 5) >= 1 IN TOP 2');
-- c_fair
SELECT fair_report('[1, 2]');
-- ...No other mix of these columns can...The rule cannot be met: at most 0 of the top 2, 1 needed...class="map violating"...

-- # Today's rows, in a view
$TABLE;
$BUILD;
$CHANGE;
CREATE VIEW page AS SELECT fair_report('c_fair', '[0.8, 0.2]') AS html;
PRAGMA trusted_schema = off;
SELECT html FROM page;
-- ...<td>80%</td><td>74%</td>...

-- # Weights and values at the ends of the range of numbers
CREATE TABLE e AS SELECT column1 AS x, column2 AS y, 7 AS same, column3 AS g FROM (VALUES (1e300, 1e-300, 0), (2e300, 0, 0), (0, 3e-300, 1), (0, 0, 1));
SELECT fair_index('e', 'x, y, same', 'share(g) >= 1 IN TOP 1 AND count(g) <= 1 WHERE score >= 0.2');
-- e_fair
SELECT page NOT LIKE '%NaN%' AND page NOT GLOB '*Inf*' FROM (SELECT fair_report('[1e308, 1e300, 1e308]', '[1e-320, 1e-310, 0]') AS page);
-- 1

-- # The options of an untidy table, and its warnings
$TABLE;
INSERT INTO c(id, x, y, g) VALUES (6, 99, 99, 'X');
SELECT fair_index('c', 'x, y', 'count(id > 0) >= 1 IN TOP 2', 'where=(g <> ''X'')');
-- c_fair
SELECT fair_report('[1, 2]');
-- ...5 candidates...Look at the data first...matches every row...Only those whose g is not “X” are candidates...WHERE (g &lt;&gt; 'X')...

-- # An outcome
$TABLE;
SELECT fair_index('c', 'x, y', 'count(g = ''F'') >= 1 IN TOP 2', 'outcome=id ASC');
-- c_fair
SELECT fair_report('[0.8, 0.2]');
-- ...The average id of those selected is...(lower is better)...What the weights predict...Average outcome...

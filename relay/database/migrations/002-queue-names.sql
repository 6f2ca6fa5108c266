-- An activity on its way out, with its context and without its proof. `subject` is what it is about.
ALTER TABLE parcels RENAME TO queued_activities;
DROP INDEX parcels_by_subject;
CREATE INDEX queued_activities_by_subject ON queued_activities (subject);

ALTER TABLE deliveries RENAME COLUMN parcel TO item;
DROP INDEX deliveries_by_parcel;
CREATE INDEX deliveries_by_item ON deliveries (item);

-- Posts to fetch from their origin. `source` is the server that told of one; `round` rises when it is told again.
ALTER TABLE wanted_posts RENAME TO post_fetches;
DROP INDEX wanted_posts_by_due;
CREATE INDEX post_fetches_by_due ON post_fetches (due);

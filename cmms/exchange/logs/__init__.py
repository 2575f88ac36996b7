"""Reading a downtime log from a user's file. Nothing here touches the database; `reader.read_log` is the way in."""

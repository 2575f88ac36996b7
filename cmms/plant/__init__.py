"""Sites, machines, components, tools and shift calendars."""

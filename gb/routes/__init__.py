"""What is cheapest under c? Costs, tours, walks and the subtour LP."""
